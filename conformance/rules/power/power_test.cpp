#include "conformance/testing/checked.hpp"

namespace lcdscope {
namespace {

Host powered_host(Bus bus, const std::vector<Pin>& extras = {Pin::vdd}) {
    Host host(bus, extras);
    host.set(Pin::vdd, false).wait(1ms).set(Pin::vdd, true);
    return host;
}

TEST(Power, ADropNeedsANewInitialisation) {
    for (const Bus bus : {Bus::m6800_4, Bus::m6800_8, Bus::pcf8574, Bus::mcp23008}) {
        for (const bool again : {false, true}) {
            Host host = powered_host(bus);
            host.init()
                .text("Hello")
                .wait(5ms)
                .set(Pin::vdd, false)
                .wait(50ms)
                .set(Pin::vdd, true)
                .wait(100ms);
            if (again) host.init();
            EXPECT_TRUE(
                finds(check_host(host.at(3, "Pump running")), again ? Strings{} : Strings{"power.lost"}))
                << bus_info(bus).id;
        }
    }
}

TEST(Power, SignalsWithoutASupplyFailOnlyWhereTheSheetForbidsThem) {
    const auto checked = [](const char* module, const char* early) {
        Host host(Bus::m6800_8, {Pin::vdd});
        host.set(Pin::vdd, false).wait(1ms).text(early).wait(1ms).set(Pin::vdd, true).wait(600ms);
        return check_host(host.init().text("Hello"), {.module = module, .ignore = {"init"}});
    };
    EXPECT_TRUE(finds(checked("midas-oled-20x2", "Early"), {"power.unpowered"}));
    EXPECT_TRUE(finds(checked("mdob42005cv", "Early"), {"power.unpowered"}));
    EXPECT_TRUE(finds(checked("hd44780", "Early"), {"power.unpowered:warning"}));
    EXPECT_TRUE(finds(checked("midas-oled-20x2", ""), {}));
}

// SSD1311 datasheet rev. 1.0, p. 29: 1 ms from a 5 V supply to the reset.
TEST(Power, TheResetWaitsForTheSupply) {
    const auto checked = [](const char* module, Duration end_of_reset) {
        Host host = powered_host(Bus::m6800_8, {Pin::vdd, Pin::res});
        host.wait(end_of_reset - 10us).set(Pin::res, false).wait(10us).set(Pin::res, true);
        return check_host(host.init_ssd1311(true).text("Hello"), {.module = module, .size = "20x4"});
    };
    EXPECT_TRUE(finds(checked("mdob42005cv", 1001us), {}));
    EXPECT_TRUE(finds(checked("mdob42005cv", 999us), {"power.reset-timing"}));
    EXPECT_TRUE(finds(checked("ssd1311", 999us), {"power.reset-timing:warning"}));
}

}  // namespace
}  // namespace lcdscope
