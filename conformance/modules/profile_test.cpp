// The built-in profiles against their datasheets.

#include "conformance/modules/profile.hpp"

#include <gmock/gmock.h>

#include <map>

#include "captures/support/error.hpp"

namespace lcdscope {
namespace {

using namespace std::chrono_literals;
using Figures = std::map<std::string_view, std::int64_t>;

Figures nanoseconds_of(const BusLimits& limits) {
    Figures figures;
    for (std::size_t i = 0; i < quantity_count; ++i) {
        if (const auto& limit = limits[i])
            figures[quantity_info(static_cast<Quantity>(i)).key] = limit->value / 1ns;
    }
    return figures;
}

Figures figures_of(const std::string& id, const std::string& table, Interface interface = Interface::m6800) {
    return nanoseconds_of(
        timing_table(*load_profile(id), table).interfaces[static_cast<std::size_t>(interface)]);
}

Figures parallel_figures(std::array<std::int64_t, 8> ns, Figures more = {}) {
    more.insert({{"cycle", ns[0]},
                 {"write_pulse", ns[1]},
                 {"read_pulse", ns[1]},
                 {"address_setup", ns[2]},
                 {"address_hold", ns[3]},
                 {"data_setup", ns[4]},
                 {"data_hold", ns[5]},
                 {"read_delay", ns[6]},
                 {"read_hold", ns[7]}});
    return more;
}

Figures ws0010_serial_figures(std::int64_t period, std::int64_t access) {
    return {
        {"clock_period", period}, {"clock_high", 100},   {"clock_low", 100},   {"cs_setup", 150},
        {"cs_hold", 150},         {"serial_setup", 100}, {"serial_hold", 100}, {"serial_read_delay", access}};
}

TEST(BuiltinProfiles, LcdBusLimits) {
    EXPECT_EQ(figures_of("hd44780", ""), parallel_figures({500, 230, 40, 10, 80, 10, 160, 5}));
    EXPECT_EQ(figures_of("hd44780", "3v"), parallel_figures({1000, 450, 60, 20, 195, 10, 360, 5}));
    EXPECT_EQ(figures_of("s6a0069", ""), parallel_figures({500, 230, 40, 10, 80, 10, 120, 5},
                                                          {{"write_rest", 230}, {"read_rest", 230}}));
    EXPECT_EQ(figures_of("s6a0069", "3V"), parallel_figures({1000, 450, 60, 20, 195, 10, 360, 5},
                                                            {{"write_rest", 450}, {"read_rest", 450}}));
    EXPECT_EQ(figures_of("st7066u", ""), parallel_figures({400, 150, 30, 10, 40, 10, 100, 10}));
    for (const char* id : {"mop-al242a", "mop-al164a"}) {
        EXPECT_EQ(figures_of(id, ""), parallel_figures({1200, 140, 0, 10, 40, 10, 100, 10})) << id;
        EXPECT_EQ(load_profile(id)->timing.size(), 1U) << id;
    }
}

TEST(BuiltinProfiles, Ws0010BusLimits) {
    for (const char* id : {"ws0010", "mop-ao204a", "midas-oled-20x2"}) {
        EXPECT_EQ(figures_of(id, ""), parallel_figures({500, 250, 20, 0, 40, 20, 180, 10})) << id;
        EXPECT_EQ(figures_of(id, "", Interface::i8080), figures_of(id, "")) << id;
        EXPECT_EQ(figures_of(id, "", Interface::spi), ws0010_serial_figures(300, 80)) << id;
    }
    EXPECT_EQ(figures_of("midas-oled-20x2", "300ns"), parallel_figures({300, 80, 0, 0, 40, 0, 70, 5}));
    EXPECT_EQ(figures_of("midas-oled-20x2", "300ns", Interface::i8080),
              parallel_figures({300, 80, 0, 0, 40, 15, 140, 10}));
    EXPECT_EQ(figures_of("midas-oled-20x2", "300ns", Interface::spi), ws0010_serial_figures(250, 50));
}

TEST(BuiltinProfiles, Ssd1311BusLimits) {
    const auto parallel = [](Figures widths) {
        widths.insert({{"cs_setup", 0}, {"cs_hold", 0}, {"reset_pulse", 3000}});
        return parallel_figures({400, 0, 13, 17, 35, 18, 200, 13}, widths);
    };
    for (const char* id : {"ssd1311", "mdob42005cv"}) {
        EXPECT_EQ(
            figures_of(id, ""),
            parallel({{"write_pulse", 55}, {"read_pulse", 155}, {"write_rest", 50}, {"read_rest", 250}}));
        EXPECT_EQ(
            figures_of(id, "", Interface::i8080),
            parallel({{"write_pulse", 50}, {"read_pulse", 250}, {"write_rest", 55}, {"read_rest", 155}}));
        EXPECT_EQ(figures_of(id, "", Interface::spi), (Figures{{"clock_period", 1000},
                                                               {"clock_period_max", 20'000},
                                                               {"clock_high", 400},
                                                               {"clock_low", 400},
                                                               {"cs_setup", 60},
                                                               {"cs_hold", 20},
                                                               {"serial_setup", 200},
                                                               {"serial_hold", 20},
                                                               {"serial_read_delay", 200},
                                                               {"reset_pulse", 3000}}));
        EXPECT_EQ(figures_of(id, "", Interface::i2c), (Figures{{"clock_period", 2500},
                                                               {"start_hold", 600},
                                                               {"start_setup", 600},
                                                               {"stop_setup", 600},
                                                               {"bus_free", 1300},
                                                               {"serial_setup", 100},
                                                               {"serial_hold", 460},
                                                               {"reset_pulse", 3000}}));
        EXPECT_EQ(figures_of(id, "us2066", Interface::i2c).at("serial_hold"), 300);
        EXPECT_FALSE(figures_of(id, "us2066", Interface::spi).contains("serial_hold"));
    }
}

TEST(BuiltinProfiles, ExecutionTimes) {
    const std::map<std::string, std::array<Duration, 4>> typical{
        {"hd44780", {1520us, 1520us, 37us, 37us}},    {"st7066u", {1520us, 1520us, 37us, 37us}},
        {"s6a0069", {1530us, 1530us, 39us, 43us}},    {"mop-al242a", {1530us, 1530us, 39us, 43us}},
        {"mop-al164a", {1530us, 1530us, 39us, 43us}}, {"ws0010", {6200us, 0us, 0us, 0us}},
        {"mop-ao204a", {6200us, 0us, 0us, 0us}},      {"midas-oled-20x2", {6200us, 0us, 0us, 0us}},
        {"ssd1311", {1520us, 1520us, 37us, 37us}},    {"mdob42005cv", {1520us, 1520us, 37us, 37us}}};
    for (const auto& [id, expected] : typical) {
        const auto profile = load_profile(id);
        const Execution& execution = profile->execution;
        const std::array times{execution.clear, execution.home, execution.instruction, execution.data};
        for (std::size_t i = 0; i < times.size(); ++i) {
            EXPECT_EQ(times[i].typical.value, expected[i]) << id;
            EXPECT_EQ(times[i].typical.advisory, profile->chip.family == Family::ssd1311) << id;
            const double slowest = to_seconds(times[i].slowest.value_or(Limit{}).value);
            EXPECT_NEAR(slowest, profile->oled ? 0 : to_seconds(expected[i]) * 270 / 190, slowest / 1000)
                << id;
        }
    }
}

TEST(BuiltinProfiles, StartUpWaits) {
    const auto power_on = [](const std::string& id, const std::string& table = "") {
        const auto profile = load_profile(id);
        return power_on_limit(*profile, timing_table(*profile, table)).value_or(Limit{});
    };
    EXPECT_EQ(power_on("hd44780").value, 15ms);
    EXPECT_EQ(power_on("hd44780", "3v").value, 40ms);
    EXPECT_EQ(power_on("s6a0069").value, 30ms);
    EXPECT_EQ(power_on("s6a0069", "3v").value, 40ms);
    EXPECT_EQ(power_on("mop-al164a").value, 40ms);
    EXPECT_EQ(power_on("mop-ao204a").value, 500ms);
    EXPECT_EQ(power_on("splc780d", "3v").value, 40ms);
    EXPECT_TRUE(power_on("st7066u").advisory);
    for (const auto& limit : load_profile("st7066u")->timing[0].interfaces[0])
        EXPECT_TRUE(!limit || limit->advisory);
    for (const std::string& id : builtin_profile_ids()) {
        std::vector<Duration> waits;
        for (const Limit& wait : load_profile(id)->init.wake_up_waits) waits.push_back(wait.value);
        if (id.starts_with("st703")) {
            EXPECT_EQ(waits, (std::vector<Duration>{1600us, 26300ns})) << id;
            continue;
        }
        const bool hitachi = id == "hd44780" || id == "splc780d" || id.starts_with("mop-al");
        EXPECT_EQ(waits, (hitachi ? std::vector<Duration>{4100us, 100us} : std::vector<Duration>{})) << id;
    }
}

TEST(BuiltinProfiles, GlassAndMemory) {
    const std::map<std::string, std::pair<Geometry, int>> modules{{"mop-al242a", {{24, 2}, 80}},
                                                                  {"mop-al164a", {{16, 4}, 80}},
                                                                  {"mop-ao204a", {{20, 4}, 80}},
                                                                  {"midas-oled-20x2", {{20, 2}, 128}},
                                                                  {"mdob42005cv", {{20, 4}, 80}}};
    for (const auto& [id, expected] : modules) {
        EXPECT_EQ(load_profile(id)->geometry, expected.first) << id;
        EXPECT_EQ(load_profile(id)->chip.ddram_size, expected.second) << id;
    }
    EXPECT_FALSE(load_profile("hd44780")->geometry);
}

TEST(BuiltinProfiles, ExpanderLimitsOnlyWarn) {
    EXPECT_EQ(nanoseconds_of(expander_limits(Bus::pcf8574)), (Figures{{"clock_period", 10'000},
                                                                      {"clock_high", 4000},
                                                                      {"clock_low", 4700},
                                                                      {"serial_setup", 250},
                                                                      {"serial_hold", 0},
                                                                      {"start_setup", 4700},
                                                                      {"start_hold", 4000},
                                                                      {"stop_setup", 4000},
                                                                      {"bus_free", 4700}}));
    EXPECT_EQ(nanoseconds_of(expander_limits(Bus::mcp23008)), (Figures{{"clock_period", 588}}));
    EXPECT_EQ(nanoseconds_of(expander_limits(Bus::hc595)), Figures{});
    for (const auto& limit : expander_limits(Bus::pcf8574)) EXPECT_TRUE(!limit || limit->advisory);
}

TEST(BuiltinProfiles, AreFoundInAnyCaseAndParsedOnce) {
    EXPECT_EQ(load_profile("MOP-AL242A"), load_profile("mop-al242a"));
    EXPECT_THAT([] { load_profile("hd4478"); },
                testing::ThrowsMessage<Error>(testing::HasSubstr("did you mean 'hd44780'?")));
    EXPECT_THAT([] { timing_table(*load_profile("hd44780"), "9v"); },
                testing::ThrowsMessage<Error>(testing::HasSubstr("it has 5v, 3v")));
}

TEST(Quantities, AreInTheOrderOfTheirEnum) {
    for (std::size_t i = 0; i < quantity_count; ++i)
        EXPECT_EQ(quantity_info(static_cast<Quantity>(i)).quantity, static_cast<Quantity>(i));
}

}  // namespace
}  // namespace lcdscope
