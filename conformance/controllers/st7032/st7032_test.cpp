// The ST7032, the ST7036 and the AIP31068, from traffic to report.

#include "conformance/report/json.hpp"
#include "conformance/testing/checked.hpp"

namespace lcdscope {
namespace {

using testing::HasSubstr;
using testing::Not;

Host& send_all(Host& host, std::initializer_list<int> codes) {
    for (const int code : codes) host.command(code);
    return host;
}

/// The start-up of the ST7032 datasheet's charts, with Clear and Entry Mode after it.
Host sitronix_host(Bus bus, int bias = 0x14, Duration follower_wait = 201ms,
                   const std::vector<Pin>& extras = {}) {
    Host host(bus, extras);
    const int format = bus_info(bus).data_lines == 4 ? 0x28 : 0x38;
    host.wait(50ms);
    if (format == 0x28) host.nibble(3).gap(2ms).nibble(3).nibble(3).nibble(2);
    send_all(host, {format, format | 1, bias, 0x74, 0x56, 0x6C}).gap(follower_wait);
    return send_all(host, {0x0C, format, 0x01, 0x06});
}

/// With channels that are only numbered.
Result check_unnamed(const Host& host, const CheckOptions& options = {}) {
    Waveform waveform = host.waveform();
    for (Channel& channel : waveform.header.channels) channel.name = "CH" + std::to_string(channel.index);
    return check_waveform(waveform, options);
}

std::vector<std::string> described(const char* module, std::initializer_list<int> codes) {
    Controller c = reset_controller(load_profile(module)->chip);
    std::vector<std::string> lines;
    for (const int code : codes) {
        const Operation op{.access = code > 0xFF ? Access::data_write : Access::instruction,
                           .value = static_cast<std::uint8_t>(code)};
        const Effect effect = step(c, op);
        lines.push_back(effect.reserved != nullptr ? "reserved" : describe(op, effect));
    }
    return lines;
}

TEST(St7032, NamesTheInstructionsOfEachTable) {
    EXPECT_EQ(
        described("st7032", {0x39, 0x1C, 0x5E, 0x6A, 0x7B, 0x4F, 0x110, 0x11F, 0x38, 0x1C, 0x48, 0x3A, 0x3C}),
        (Strings{"Function Set: 8-bit, 2 lines, table 1", "Bias: 1/4, oscillator 4",
                 "Power and Icon Control: icons on, booster on, contrast bits 5-4 = 2",
                 "Follower Control: on, ratio 2", "Contrast: bits 3-0 = 11", "Set Icon Address 0x0F",
                 "Write 0x10 to icon RAM 0x0F", "Write 0x1F to icon RAM 0x00",
                 "Function Set: 8-bit, 2 lines, table 0", "Display Shift: right", "Set CGRAM Address 0x08",
                 "reserved", "reserved"}));
    EXPECT_EQ(described("st7036", {0x39, 0x15, 0x3E, 0x18, 0x40, 0x3B}),
              (Strings{"Function Set: 8-bit, 2 lines, table 1", "Bias: 1/5, 3 lines",
                       "Function Set: 8-bit, 2 lines, double height, table 2",
                       "Double Height Layout: the upper two rows", "reserved", "reserved"}));
}

TEST(St7032, IsFoundWithNoFlagsOnEachBus) {
    for (const auto& [bus, extras] :
         std::vector<std::pair<Bus, std::vector<Pin>>>{{Bus::m6800_4, {}},
                                                       {Bus::m6800_8, {}},
                                                       {Bus::i2c, {}},
                                                       {Bus::spi_rs, {}},
                                                       {Bus::spi_rs, {Pin::cs}}}) {
        Host host = sitronix_host(bus, 0x14, 201ms, extras);
        host.text(
                "Water 21.5 \xDF"
                "C")
            .at(0x40, "Heater is off");
        const Result result = check_unnamed(host);
        SCOPED_TRACE(text_report(result));
        EXPECT_EQ(result.profile->id, "st7032");
        EXPECT_EQ(result.reading.setup.bus, bus);
        EXPECT_EQ(result.reading.setup.pins, host.setup.pins);
        EXPECT_EQ(rows_of(result.screen), (Strings{"Water 21.5 ﾟC", "Heater is off"}));
        EXPECT_TRUE(finds(result, {}));
        EXPECT_THAT(text_report(result), HasSubstr("contrast 36, booster on, follower on, ratio 4"));
    }
}

TEST(St7032, TheAddressAndTheStartUpTellTheI2cFamiliesApart) {
    const auto module = [](int address, std::initializer_list<int> codes, const CheckOptions& options = {}) {
        Host host(Bus::i2c);
        host.setup.address = address;
        const Result result =
            check_waveform(send_all(host.wait(50ms), codes).at(0, "Ready to start").waveform(), options);
        return result.profile->id + " " + std::string(bus_info(result.reading.setup.bus).id);
    };
    const auto sitronix = {0x38, 0x39, 0x14, 0x79, 0x5E, 0x6D, 0x0C, 0x01, 0x06};
    const auto plain = {0x28, 0x28, 0x0C, 0x01, 0x06};
    const auto solomon = {0x2A, 0x79, 0x81, 0x7F, 0x78, 0x28, 0x01, 0x06, 0x0C};
    EXPECT_EQ(module(0x3E, sitronix), "st7032 i2c");
    EXPECT_EQ(module(0x3C, sitronix), "st7036 i2c");
    EXPECT_EQ(module(0x3F, sitronix), "st7036 i2c");
    EXPECT_EQ(module(0x3E, plain), "aip31068 i2c");
    EXPECT_EQ(module(0x3E, plain, {.address = "3E"}), "aip31068 i2c");
    EXPECT_EQ(module(0x3E, {0xC0}), "st7032 i2c")
        << "with no start-up to go by, the quicker chip accuses nobody";
    EXPECT_EQ(module(0x3C, plain), "ssd1311 ssd1311-i2c");
    EXPECT_EQ(module(0x3C, plain, {.module = "st7036"}), "st7036 i2c");
    EXPECT_EQ(module(0x3C, solomon, {.bus = "i2c"}), "ssd1311 ssd1311-i2c");
    EXPECT_EQ(module(0x3C, solomon, {.module = "ssd1311", .bus = "i2c"}), "ssd1311 ssd1311-i2c");
}

TEST(St7032, AnHd44780DriverThatSetsTheSpareBitIsNotOne) {
    Host host = ready_host({}, Bus::m6800_8);
    host.command(0x39);
    for (int slot = 0; slot < 8; ++slot)
        host.command(0x40 | slot << 3).text("\x01\x02\x04\x08\x10\x11\x12\x13");
    const Result result = check_waveform(host.at(0, "Glyphs").command(0x18).waveform());
    EXPECT_EQ(result.profile->id, "hd44780");
    EXPECT_EQ(rows_of(result.screen)[0], "lyphs");
}

TEST(St7032, IconsGoToTheirOwnRamAndItsRomIsItsOwn) {
    Host host = sitronix_host(Bus::i2c);
    send_all(host, {0x39, 0x5E, 0x42}).text("\x10\x1E").at(0, "\x81\xE0\x1E");
    const Result result = check_host(host, {.module = "st7032", .size = "8x2"});
    EXPECT_EQ(rows_of(result.screen), (Strings{"üáΩ", ""}));
    EXPECT_THAT(result_json(result), HasSubstr(R"("icons":[null,null,16,30,null)"));
    EXPECT_EQ(result.display.chips[0].cgram[2], std::nullopt);
    EXPECT_TRUE(finds(result, {}));
}

TEST(St7032, AStrapCanGiveCodesFromCgramToTheRom) {
    const auto row = [](const std::string& chip) {
        Display display;
        Controller& c = display.chips[0];
        c = reset_controller(parse_profile("inherits = \"st7032\"\n[chip]\n" + chip, "p.toml").chip);
        for (const std::uint8_t code : {5, 6, 8}) step(c, {.access = Access::data_write, .value = code});
        return rows_of(screen_of(display, {8, 2}))[0];
    };
    EXPECT_EQ(row(""), "⑤⑥⓪");
    EXPECT_EQ(row("custom_codes = 6"), "⑤↓←");
    EXPECT_THROW(row("custom_codes = 7"), Error);
}

std::string parts_of(const Screen& screen) {
    std::string parts;
    for (int row = 0; row < screen.geometry.rows; ++row)
        parts += "-^v"[static_cast<int>(screen.at(row, 0).part)];
    return parts;
}

TEST(St7032, DoubleHeightMakesOneTallLineOfFortyCells) {
    Host host = sitronix_host(Bus::i2c);
    const Result result =
        check_waveform(host.command(0x34).at(0, "Tall").command(0xA7).command(0xA8).waveform());
    EXPECT_EQ(rows_of(result.screen), (Strings{"Tall", "Tall"}));
    EXPECT_EQ(parts_of(result.screen), "^v");
    ASSERT_TRUE(finds(result, {"state.address-range"}));
    EXPECT_EQ(result.findings[0].count, 1U);
}

TEST(St7036, ThreeLinesAreRingsOfSixteenAndOneCanBeTall) {
    Host host = sitronix_host(Bus::spi_rs, 0x1D);
    host.at(0x00, "First").at(0x10, "Second").at(0x20, "Third");
    const auto shows = [&](const Strings& rows, const char* parts) {
        const Result result = check_waveform(host.waveform());
        EXPECT_EQ(result.profile->id, "st7036");
        EXPECT_EQ(rows_of(result.screen), rows);
        EXPECT_EQ(parts_of(result.screen), parts);
        EXPECT_TRUE(finds(result, {}));
    };
    host.command(0x18);
    shows({"irst           F", "econd          S", "hird           T"}, "---");
    send_all(host, {0x02, 0x3C});
    shows({"First", "Second", "Second"}, "-^v");
    send_all(host, {0x3E, 0x18, 0x3C});
    shows({"First", "First", "Second"}, "^v-");
}

TEST(St7036, TheSameBiasCodeWithASecondRowAt0x40IsAnSt7032s) {
    Host host = sitronix_host(Bus::m6800_8, 0x1D);
    const Result result = check_waveform(host.text("Upper").at(0x40, "Lower").waveform());
    EXPECT_EQ(result.profile->id, "st7032");
    EXPECT_EQ(rows_of(result.screen), (Strings{"Upper", "Lower"}));
    EXPECT_THAT(rules_of(check_host(host, {.module = "st7036", .size = "16x3"})),
                testing::Contains("state.row-offset"));
}

TEST(Follower, NeedsItsWaitWhereTheChartHasOne) {
    const auto judged = [](const char* module, Bus bus, Duration wait) {
        Host host = sitronix_host(bus, 0x14, wait);
        return rules_of(check_host(host.text("Hi"), {.module = module}));
    };
    EXPECT_EQ(judged("st7032", Bus::m6800_8, 200ms), Strings{});
    EXPECT_EQ(judged("st7032", Bus::m6800_8, 200ms - 1ns), Strings{"init.follower-wait"});
    EXPECT_EQ(judged("st7036", Bus::m6800_8, 1ms), Strings{});
    // A serial host counts its gap to the start of the byte, so one run measures the rest.
    Host probe = sitronix_host(Bus::spi_rs, 0x14, 200ms);
    const std::vector<Margin> margins = check_host(probe.text("Hi"), {.module = "st7036"}).margins;
    const Duration gap = 400ms - std::ranges::find(margins, "follower", &Margin::key)->worst->shortest;
    EXPECT_EQ(judged("st7036", Bus::spi_rs, gap), Strings{});
    EXPECT_EQ(judged("st7036", Bus::spi_rs, gap - 1ns), Strings{"init.follower-wait"});
}

TEST(Follower, SettingItAgainLaterNeedsNoWait) {
    Host host = sitronix_host(Bus::i2c);
    send_all(host.text("Hi"), {0x39, 0x6D, 0x38, 0x0E});
    EXPECT_TRUE(finds(check_host(host, {.module = "st7032"}), {}));
}

TEST(Follower, TextWithoutItWarnsOnlyWhereTheCaptureShowsItOff) {
    const auto judged = [](std::initializer_list<int> before, std::initializer_list<int> after = {}) {
        Host host(Bus::i2c);
        send_all(send_all(host.wait(50ms), before).at(0, "Hello"), after);
        return rules_of(check_host(host, {.module = "st7032"}));
    };
    EXPECT_EQ(judged({0x38, 0x0C, 0x01, 0x06}), Strings{"state.follower-off"});
    EXPECT_EQ(judged({0x39, 0x64, 0x38}), Strings{"state.follower-off"});
    EXPECT_EQ(judged({0x38, 0x0C, 0x01, 0x06}, {0x39, 0x6C}), Strings{});
    EXPECT_EQ(judged({0x39, 0x78, 0x38}), Strings{});
}

TEST(St7032, OnlyFourLinesNeedTheWakeUpWaits) {
    for (const char* module : {"st7032", "st7036"}) {
        const auto judged = [&](Bus bus, Duration first, Duration second) {
            Host host(bus);
            host.wait(50ms)
                .strobe(false, 0x38)
                .gap(first)
                .strobe(false, 0x38)
                .gap(second)
                .strobe(false, 0x38);
            if (bus == Bus::m6800_4) host.nibble(2).command(0x28);
            const Strings rules = rules_of(check_host(host, {.module = module}));
            return std::ranges::count(rules, "init.wait") > 0;
        };
        EXPECT_FALSE(judged(Bus::m6800_4, 1600us, 26300ns));
        EXPECT_TRUE(judged(Bus::m6800_4, 1600us - 1ns, 30us));
        EXPECT_TRUE(judged(Bus::m6800_4, 1600us, 26299ns));
        EXPECT_FALSE(judged(Bus::m6800_8, 30us, 30us));
    }
}

/// The outcome of the limit `key` when what `draw` makes the host wait for is `length` long.
template <class Draw>
Outcome outcome_at(const char* module, Bus bus, const std::string& key, Duration length, Draw draw) {
    const auto margin = [&](Duration wait) {
        Host host(bus, {Pin::vdd});
        draw(host, wait);
        const std::vector<Margin> margins = check_host(host, {.module = module}).margins;
        return *std::ranges::find(margins, key, &Margin::key);
    };
    return margin(length - (margin(length).worst.value().shortest - length)).outcome;
}

TEST(NewControllers, EachWaitIsMetAtItsFigureAndMissedOneNanosecondBelow) {
    struct Figures {
        const char* module;
        Bus bus;
        Duration power_on;
        /// Clear and Home, an instruction, data; then the same at their slowest.
        std::array<Duration, 6> times;
    };
    for (const auto& [module, bus, power_on, times] : std::vector<Figures>{
             {"st7032", Bus::m6800_8, 40ms, {760us, 18500ns, 18500ns, 1173us, 28600ns, 28600ns}},
             {"st7036", Bus::m6800_8, 40ms, {760us, 18500ns, 18500ns, 1173us, 28600ns, 28600ns}},
             {"aip31068", Bus::i2c, 15ms, {1530us, 39us, 43us, 2174us, 55400ns, 61100ns}},
             {"splc780d", Bus::m6800_8, 15ms, {1520us, 38us, 38us, 4100us, 100us, 100us}}}) {
        const auto expect_edge = [&, module = module, bus = bus](const std::string& key, Duration limit,
                                                                 auto draw) {
            EXPECT_EQ(outcome_at(module, bus, key, limit, draw), Outcome::met) << module << " " << key;
            EXPECT_EQ(outcome_at(module, bus, key, limit - 1ns, draw), Outcome::violated)
                << module << " " << key;
        };
        expect_edge("power_on", power_on, [](Host& host, Duration wait) {
            host.set(Pin::vdd, false).wait(5ms).set(Pin::vdd, true).wait(wait).command(0x38);
        });
        const std::array<std::tuple<std::string, int, int>, 4> accesses{
            {{"clear", 0x01, 0}, {"home", 0x02, 0}, {"instruction", 0x0C, 1}, {"data", 0x141, 2}}};
        for (const auto& [key, code, column] : accesses) {
            const auto draw = [code = code](Host& host, Duration wait) {
                host.timing.clock_high = host.timing.clock_low = 200ns;
                host.timing.data_delay = 100ns;
                (code > 0xFF ? host.data(code & 0xFF) : host.command(code)).gap(wait).command(0x80);
            };
            expect_edge(key, times[column], draw);
            expect_edge(key + "_slowest", times[3 + column], draw);
        }
    }
}

TEST(Aip31068, DlStartsNoPairingAndItsBacklightChipIsLeftAlone) {
    Host host(Bus::i2c);
    send_all(host.wait(50ms), {0x28, 0x28, 0x0C, 0x01, 0x06});
    host.i2c_frame(0x62, {0x00, 0x00})
        .i2c_frame(0x62, {0x08, 0xFF})
        .text("Grove")
        .i2c_frame(0x62, {0x04, 0x80});
    const Result result = check_unnamed(host.at(0x40, "Second row"));
    EXPECT_EQ(result.profile->id, "aip31068");
    EXPECT_EQ(rows_of(result.screen), (Strings{"Grove", "Second row"}));
    EXPECT_TRUE(finds(result, {}));
}

TEST(SpiWithRs, TakesOnlyWhatComesWhileItIsSelectedAndReportsACutByte) {
    Host host = sitronix_host(Bus::spi_rs, 0x14, 201ms, {Pin::cs});
    const auto other_device = [&] {
        for (int n = 0; n < 27; ++n)
            host.set(Pin::sck, false).set(Pin::mosi, n % 3 == 0).wait(2us).set(Pin::sck, true).wait(2us);
    };
    for (const char code : std::string_view("Shared with a card")) host.data(code), other_device();
    const Result found = check_unnamed(host);
    EXPECT_EQ(rows_of(found.screen)[0], "Shared with a ca");
    EXPECT_TRUE(finds(found, {}));
    EXPECT_TRUE(finds(check_host(host.spi_frame("0100"), {.module = "st7032"}), {"protocol.framing"}));
}

TEST(SpiWithRs, ACaptureThatStartsInsideAByteFindsTheNext) {
    Host host(Bus::spi_rs);
    host.timing.cs_setup = {};
    host.spi_frame("101").wait(5us).at(0, "Joined late");
    const Result result = check_host(host, {.module = "st7032"});
    EXPECT_THAT(rows_of(result.screen)[0], testing::StartsWith("Joined late"));
    EXPECT_THAT(text_report(result), Not(HasSubstr("violation")));
}

}  // namespace
}  // namespace lcdscope
