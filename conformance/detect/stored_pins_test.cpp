#include "conformance/testing/checked.hpp"

namespace lcdscope {
namespace {

/// The host's channels as Logic 2 names them, with the roles that `protocol` gives each in turn.
Waveform with_roles(const Host& host, const std::string& protocol, const Strings& lines) {
    Waveform waveform = host.waveform();
    for (std::size_t n = 0; n < waveform.header.channels.size(); ++n) {
        waveform.header.channels[n].name = "Channel " + std::to_string(n);
        if (!lines[n].empty()) waveform.header.channels[n].roles = {{protocol, lines[n]}};
    }
    return waveform;
}

TEST(StoredPins, ReadTrafficThatIsTooLittleToSearch) {
    Host host(Bus::m6800_4);
    host.wait(20ms).at(0, "\xB1\xB2\xB3");
    const Result result = check_waveform(with_roles(
        host, "HD44780", {"RS Signal", "E Signal", "DB4 Signal", "DB5 Signal", "DB6 Signal", "DB7 Signal"}));
    EXPECT_EQ(result.screen.at(0, 2).code, 0xB3);
    EXPECT_TRUE(result.alternatives.empty());
}

TEST(StoredPins, AreNotOverruledInSilence) {
    Host host = ready_host();
    host.text("Boiler pressure").at(0x40, "Pump running");
    const Result result = check_waveform(with_roles(
        host, "HD44780", {"RS Signal", "E Signal", "DB7 Signal", "DB6 Signal", "DB5 Signal", "DB4 Signal"}));
    EXPECT_THAT(rules_of(result), testing::Contains("wiring.swapped"));
}

TEST(StoredPins, OfAnotherDevicesBusDoNotSelectTheDisplay) {
    Host host = ready_host({Pin::vdd});
    host.text("Boiler pressure");
    const Result result = check_waveform(with_roles(host, "SPI", {"", "", "", "", "", "", "Enable"}));
    EXPECT_FALSE(result.reading.setup.pins.has(Pin::cs));
    EXPECT_EQ(rows_of(result.screen)[0], "Boiler pressure");
}

}  // namespace
}  // namespace lcdscope
