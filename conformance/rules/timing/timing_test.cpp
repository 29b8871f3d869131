

#include <map>

#include "conformance/testing/checked.hpp"
#include "conformance/testing/property.hpp"

namespace lcdscope {
namespace {

constexpr Duration one_ns = 1ns;

/// Draws the interval under test with the length given, and all others well within their limits.
using Draw = std::function<void(Host&, Duration)>;

Draw by_setting(Duration HostTiming::*field, bool reading = false) {
    return [=](Host& host, Duration length) {
        host.timing.*field = length;
        reading ? host.read(false, 0x02) : host.data(0x55);
    };
}

/// Two strobes of a status read, or of one byte, with the strobe's leading edges or its rest that far apart.
Draw two_strobes(bool reading, bool rest) {
    return [=](Host& host, Duration length) {
        const Duration pulse = rest ? 1500ns : length * 52 / 100;
        host.timing = {.address_setup = 62ns,
                       .pulse = pulse,
                       .data_setup = pulse,
                       .address_hold = 20ns,
                       .data_hold = 20ns,
                       .cs_setup = 1ns,
                       .cs_hold = 1ns,
                       .read_hold = 20ns,
                       .between_nibbles = rest ? pulse + length : length};
        if (length < 90ns) host.timing.address_setup = 20ns;
        reading ? host.read(false, 0x02) : host.data(0x55);
    };
}

Draw clocked(Duration HostTiming::*field) {
    return [=](Host& host, Duration length) {
        host.timing.data_delay = 50ns;
        host.timing.*field = length;
        host.data(0x55);
    };
}

void draw_period(Host& host, Duration length) {
    host.timing.clock_high = length * 46 / 100;
    host.timing.clock_low = length - host.timing.clock_high;
    host.timing.data_delay = std::min<Duration>(length / 5, 1us);
    host.timing.read_delay = 10ns;
    host.data(0x55);
}

/// A byte whose RS is high only from `setup` before its eighth clock until `hold` after it.
void draw_serial_rs(Host& host, Duration setup, Duration hold) {
    host.set(Pin::rs, false).set(Pin::cs, false).wait(2us);
    for (int bit = 0; bit < 7; ++bit) host.set(Pin::sck, false).wait(2us).set(Pin::sck, true).wait(2us);
    host.set(Pin::sck, false).wait(2us).set(Pin::rs, true).wait(setup).set(Pin::sck, true);
    host.wait(hold).set(Pin::rs, false).wait(2us).set(Pin::cs, true);
}

const std::map<std::string, Draw> draws{
    {"write_pulse", by_setting(&HostTiming::pulse)},
    {"read_pulse", by_setting(&HostTiming::pulse, true)},
    {"read_window", by_setting(&HostTiming::pulse, true)},
    {"read_delay", by_setting(&HostTiming::read_delay, true)},
    {"read_hold", by_setting(&HostTiming::read_hold, true)},
    {"address_setup", by_setting(&HostTiming::address_setup)},
    {"address_hold", by_setting(&HostTiming::address_hold)},
    {"data_setup", by_setting(&HostTiming::data_setup)},
    {"data_hold", by_setting(&HostTiming::data_hold)},
    {"cs_setup",
     [](Host& host, Duration length) {
         if (bus_info(host.setup.bus).parallel()) return by_setting(&HostTiming::cs_setup)(host, length);
         host.set(Pin::sck, false).wait(1us).set(Pin::cs, false).wait(length).set(Pin::sck, true);
     }},
    {"cs_hold", by_setting(&HostTiming::cs_hold)},
    {"cycle", two_strobes(false, false)},
    {"write_rest", two_strobes(false, true)},
    {"read_rest", two_strobes(true, true)},
    {"clock_high", clocked(&HostTiming::clock_high)},
    {"clock_low", clocked(&HostTiming::clock_low)},
    {"clock_period", draw_period},
    {"clock_period_max", draw_period},
    {"reset_pulse",
     [](Host& host, Duration length) { host.set(Pin::res, false).wait(length).set(Pin::res, true); }},
    {"serial_setup",
     [](Host& host, Duration length) {
         host.timing.data_delay = host.timing.clock_low - length, host.data(0x55);
     }},
    {"serial_read_delay",
     [](Host& host, Duration length) { host.timing.read_delay = length, host.read(false, 0x55); }},
    {"serial_hold",
     [](Host& host, Duration length) {
         if (host.setup.address) return by_setting(&HostTiming::data_delay)(host, length);
         host.set(Pin::cs, false)
             .wait(1us)
             .set(Pin::sck, false)
             .set(Pin::mosi, false)
             .wait(1us)
             .set(Pin::sck, true)
             .wait(length)
             .set(Pin::mosi, true);
     }},
    {"rs_setup", [](Host& host, Duration length) { draw_serial_rs(host, length, 1us); }},
    {"rs_hold", [](Host& host, Duration length) { draw_serial_rs(host, 1us, length); }},
    {"start_hold", by_setting(&HostTiming::clock_high)},
    {"stop_setup", by_setting(&HostTiming::clock_high)},
    {"bus_free",
     [](Host& host, Duration length) {
         host.timing.clock_low = length,
         host.i2c_frame(*host.setup.address, {}).i2c_frame(*host.setup.address, {});
     }},
    {"start_setup",
     [](Host& host, Duration length) {
         host.set(Pin::sda, false)
             .wait(9us)
             .set(Pin::scl, false)
             .wait(9us)
             .set(Pin::sda, true)
             .wait(9us)
             .set(Pin::scl, true)
             .wait(length);
         host.i2c_frame(*host.setup.address, {});
     }},
};

struct LimitCase {
    const char* module;
    const char* table;
    Bus bus;
    /// The datasheet's figures, in nanoseconds.
    std::map<std::string, int> limits;
};

std::map<std::string, int> hitachi_style(std::array<int, 8> ns, std::optional<int> rest = {}) {
    std::map<std::string, int> limits{
        {"cycle", ns[0]},        {"write_pulse", ns[1]}, {"read_pulse", ns[1]}, {"address_setup", ns[2]},
        {"address_hold", ns[3]}, {"data_setup", ns[4]},  {"data_hold", ns[5]},  {"read_delay", ns[6]},
        {"read_window", ns[6]},  {"read_hold", ns[7]}};
    if (rest) limits.insert({{"write_rest", *rest}, {"read_rest", *rest}});
    return limits;
}

std::map<std::string, int> ssd1311_parallel(int write, int read, int write_rest, int read_rest) {
    auto limits = hitachi_style({400, write, 13, 17, 35, 18, 200, 13});
    limits["read_pulse"] = read;
    limits.insert({{"write_rest", write_rest},
                   {"read_rest", read_rest},
                   {"cs_setup", 0},
                   {"cs_hold", 0},
                   {"reset_pulse", 3000}});
    return limits;
}

std::map<std::string, int> sitronix_parallel(std::array<int, 8> figures, int rest) {
    std::map<std::string, int> limits = hitachi_style(figures, rest);
    limits["reset_pulse"] = 100'000;
    return limits;
}

std::map<std::string, int> sitronix_spi(int period, int low, int rs_hold, int data_hold, int cs_hold) {
    return {{"clock_period", period}, {"clock_high", 20},      {"clock_low", low},         {"rs_setup", 10},
            {"rs_hold", rs_hold},     {"serial_setup", 10},    {"serial_hold", data_hold}, {"cs_setup", 20},
            {"cs_hold", cs_hold},     {"reset_pulse", 100'000}};
}

std::map<std::string, int> fast_mode_i2c(int data_setup, int start_hold = 600, int period = 2500,
                                         int low = 1300) {
    return {{"clock_period", period},     {"clock_high", 600},        {"clock_low", low},
            {"serial_setup", data_setup}, {"start_hold", start_hold}, {"start_setup", 600},
            {"stop_setup", 600},          {"bus_free", 1300}};
}

const std::vector<LimitCase> limit_cases{
    {"st7032", "5v", Bus::m6800_4, sitronix_parallel({280, 120, 20, 20, 80, 20, 400, 150}, 130)},
    {"st7032", "3v", Bus::m6800_4, sitronix_parallel({400, 200, 20, 20, 100, 40, 500, 300}, 150)},
    {"st7036", "5v", Bus::m6800_4, sitronix_parallel({280, 120, 20, 20, 80, 20, 400, 150}, 130)},
    {"st7036", "3v", Bus::m6800_4, sitronix_parallel({400, 200, 20, 20, 100, 40, 500, 300}, 150)},
    {"st7032", "5v", Bus::spi_rs, sitronix_spi(100, 120, 150, 20, 200)},
    {"st7032", "3v", Bus::spi_rs, sitronix_spi(200, 160, 250, 10, 350)},
    {"st7036", "5v", Bus::spi_rs, sitronix_spi(100, 120, 150, 20, 200)},
    {"st7036", "3v", Bus::spi_rs, sitronix_spi(200, 160, 250, 10, 350)},
    {"st7032", "5v", Bus::i2c, fast_mode_i2c(100)},
    {"st7032", "3v", Bus::i2c, fast_mode_i2c(180)},
    {"st7032", "", Bus::i2c, {{"reset_pulse", 100'000}}},
    {"st7036", "5v", Bus::i2c, fast_mode_i2c(700, 1000)},
    {"st7036", "3v", Bus::i2c, fast_mode_i2c(1800, 1800, 3333, 2500)},
    {"st7036", "", Bus::i2c, {{"reset_pulse", 100'000}}},
    {"aip31068", "5v", Bus::i2c, fast_mode_i2c(100)},
    {"aip31068", "3v", Bus::i2c, fast_mode_i2c(180)},
    {"splc780d", "5v", Bus::m6800_4, hitachi_style({500, 230, 40, 10, 80, 10, 120, 5})},
    {"splc780d", "3v", Bus::m6800_4, hitachi_style({1000, 450, 60, 20, 195, 10, 360, 5})},
    {"hd44780", "5v", Bus::m6800_4, hitachi_style({500, 230, 40, 10, 80, 10, 160, 5})},
    {"hd44780", "3v", Bus::m6800_4, hitachi_style({1000, 450, 60, 20, 195, 10, 360, 5})},
    {"s6a0069", "5v", Bus::m6800_4, hitachi_style({500, 230, 40, 10, 80, 10, 120, 5}, 230)},
    {"s6a0069", "3v", Bus::m6800_4, hitachi_style({1000, 450, 60, 20, 195, 10, 360, 5}, 450)},
    {"st7066u", "", Bus::m6800_4, hitachi_style({400, 150, 30, 10, 40, 10, 100, 10})},
    {"mop-al242a", "", Bus::m6800_4, hitachi_style({1200, 140, 0, 10, 40, 10, 100, 10})},
    {"mop-al164a", "", Bus::m6800_4, hitachi_style({1200, 140, 0, 10, 40, 10, 100, 10})},
    {"mop-ao204a", "", Bus::m6800_4, hitachi_style({500, 250, 20, 0, 40, 20, 180, 10})},
    {"midas-oled-20x2", "", Bus::i8080_4, hitachi_style({500, 250, 20, 0, 40, 20, 180, 10})},
    {"mdob42005cv", "", Bus::m6800_4, ssd1311_parallel(55, 155, 50, 250)},
    {"mdob42005cv", "", Bus::i8080_4, ssd1311_parallel(50, 250, 55, 155)},
    {"ws0010",
     "",
     Bus::ws0010_spi,
     {{"clock_period", 300},
      {"clock_high", 100},
      {"clock_low", 100},
      {"cs_setup", 150},
      {"cs_hold", 150},
      {"serial_setup", 100},
      {"serial_hold", 100},
      {"serial_read_delay", 80}}},
    {"ssd1311",
     "",
     Bus::ssd1311_spi,
     {{"clock_period", 1000},
      {"clock_period_max", 20000},
      {"clock_high", 400},
      {"clock_low", 400},
      {"cs_setup", 60},
      {"cs_hold", 20},
      {"serial_setup", 200},
      {"serial_hold", 20},
      {"serial_read_delay", 200},
      {"reset_pulse", 3000}}},
    {"ssd1311",
     "",
     Bus::ssd1311_i2c,
     {{"clock_period", 2500},
      {"start_hold", 600},
      {"start_setup", 600},
      {"stop_setup", 600},
      {"bus_free", 1300},
      {"serial_setup", 100},
      {"serial_hold", 460},
      {"reset_pulse", 3000}}},
};

const Margin& margin_of(const Result& result, const std::string& key) {
    const auto found = std::ranges::find(result.margins, key, &Margin::key);
    if (found == result.margins.end()) throw std::logic_error("no limit called " + key);
    return *found;
}

bool raises(const Result& result, const Margin& margin) {
    return std::ranges::any_of(result.findings, [&](const Finding& f) {
        return f.rule == margin.rule && f.limit == margin.limit.value && f.maximum == margin.maximum &&
               f.severity != Severity::unresolved;
    });
}

Result drawn(const LimitCase& c, const std::string& key, Duration length) {
    std::vector<Pin> extras{Pin::rw, Pin::rd, Pin::cs, Pin::miso, Pin::res};
    std::erase_if(extras, [&](Pin pin) { return !bus_info(c.bus).has(pin); });
    Host host(c.bus, extras);
    host.wait(20ms).command(0x80).text("Hi").wait(1ms);
    draws.at(key)(host, length);
    return check_host(host.wait(1ms), {.module = c.module, .timing = c.table});
}

TEST(TimingLimits, EachIsMetAtItsFigureAndMissedOneNanosecondBeyond) {
    for (const LimitCase& c : limit_cases) {
        for (const auto& [key, figure] : c.limits) {
            SCOPED_TRACE(testing::Message()
                         << c.module << " " << c.table << " " << bus_info(c.bus).id << " " << key);
            const Result at = drawn(c, key, figure * one_ns);
            const Margin& margin = margin_of(at, key);
            EXPECT_EQ(margin.outcome, Outcome::met);
            EXPECT_EQ(margin.worst.value_or(Interval{-one_ns}).shortest, figure * one_ns);
            if (figure == 0 && key == "address_hold") continue;  // Undercut, it is a late set-up.
            const Result beyond = drawn(c, key, (figure + (margin.maximum ? 1 : -1)) * one_ns);
            EXPECT_EQ(margin_of(beyond, key).outcome, Outcome::violated);
            EXPECT_TRUE(raises(beyond, margin)) << text_report(beyond);
        }
    }
}

TEST(TimingLimits, EachRaisesTheRuleOfItsName) {
    const LimitCase c{"mdob42005cv", "", Bus::m6800_4};
    for (const auto& [key, rule] :
         std::map<std::string, std::string>{{"cycle", "timing.cycle"},
                                            {"write_pulse", "timing.pulse-width"},
                                            {"address_setup", "timing.address-setup"},
                                            {"address_hold", "timing.address-hold"},
                                            {"data_setup", "timing.data-setup"},
                                            {"data_hold", "timing.data-hold"},
                                            {"read_window", "timing.read-delay"},
                                            {"cs_setup", "timing.cs-setup"},
                                            {"cs_hold", "timing.cs-hold"},
                                            {"reset_pulse", "timing.reset-pulse"}}) {
        EXPECT_EQ(margin_of(drawn(c, "write_pulse", 1us), key).rule, rule);
    }
}

TEST(TimingLimits, RsMovingInsideTheStrobeIsAViolation) {
    Host host = ready_host();
    host.timing.address_setup = -300ns;
    EXPECT_TRUE(finds(check_host(host.text("Hi")), {"timing.address-setup"}));
}

TEST(TimingLimits, ALateAnswerIsNotTheDriversFault) {
    Host host = ready_host({Pin::rw});
    host.timing.read_delay = 400ns;
    const Result result = check_host(host.text("A").command(0x80).read(true, 'A'), {.strict = true});
    EXPECT_EQ(result.verdict, Verdict::pass);
    EXPECT_EQ(result.findings.at(0).rule, "timing.read-delay");
}

TEST(Threshold, HasThreeOutcomes) {
    const Timebase at_24mhz = sampled({1, 24'000'000}, "");
    const Threshold least = Threshold::at_least(500ns, at_24mhz);  // Exactly 12 samples.
    EXPECT_EQ(least.judge(13), Outcome::met);
    EXPECT_EQ(least.judge(12), Outcome::unresolved);
    EXPECT_EQ(least.judge(11), Outcome::violated);
    const Threshold most = Threshold::at_most(500ns, at_24mhz);
    EXPECT_EQ(most.judge(11), Outcome::met);
    EXPECT_EQ(most.judge(12), Outcome::unresolved);
    EXPECT_EQ(most.judge(13), Outcome::violated);
    const Threshold overridden = Threshold::at_least(230ns, {.period = {1, 10'000'000}});
    EXPECT_EQ(overridden.judge(330), Outcome::met);
    EXPECT_EQ(overridden.judge(329), Outcome::unresolved);
    EXPECT_EQ(overridden.judge(131), Outcome::unresolved);
    EXPECT_EQ(overridden.judge(130), Outcome::violated);
}

TEST(Unresolved, PassesUnlessStrictAndNamesARateThatSettlesIt) {
    Host host = ready_host();
    host.timing.pulse = 300ns;
    host.text("Hello");
    const auto at = [&](double hertz, bool strict) {
        return check_waveform(sample(host.waveform(), {1, static_cast<std::int64_t>(hertz)}),
                              told(host, {.strict = strict}));
    };
    const Result slow = at(8e6, false);
    ASSERT_TRUE(finds(slow, {"timing.pulse-width:unresolved"}));
    EXPECT_EQ(slow.verdict, Verdict::pass);
    EXPECT_EQ(at(8e6, true).verdict, Verdict::inconclusive);
    EXPECT_TRUE(finds(at(slow.findings[0].settle_rate.value(), true), {}));
}

TEST(Undersampled, IsRaisedWhenStrobesFallBetweenSamplesAndBlamesNoDriver) {
    Host host(Bus::m6800_4, {}, {.between_nibbles = 7130ns, .after_byte = 71'370ns});
    host.init().text("Hello, world!").at(0x40, "Second line");
    const Result missed = check_waveform(sample(host.waveform(), {1, 800'000}), told(host));
    EXPECT_EQ(missed.findings.at(0).rule, "capture.undersampled");
    EXPECT_GT(missed.findings[0].settle_rate, 2e6);
    EXPECT_NE(missed.verdict, Verdict::fail) << text_report(missed);
    EXPECT_THAT(rules_of(check_waveform(sample(host.waveform(), {1, 1'300'000}), told(host))),
                testing::Not(testing::Contains("capture.undersampled")));
}

TEST(Undersampled, StrobesThatRunTogetherAreNoSlip) {
    Host host(Bus::m6800_4, {}, {.pulse = 4us, .between_nibbles = 5700ns, .after_byte = 71'370ns});
    host.init().text("Hello, world!").at(0x40, "Second line");
    const Result result = check_waveform(sample(host.waveform(), {1, 500'000}), told(host));
    EXPECT_EQ(result.findings.at(0).rule, "capture.undersampled");
    EXPECT_EQ(result.verdict, Verdict::inconclusive) << text_report(result);
}

TEST(TimingProperty, SamplingNeverAccusesACorrectDriverNorClearsAFaultyOne) {
    struct Field {
        const char* key;
        Duration HostTiming::*field;
        int limit;
    };
    const std::vector<Field> fields{{"write_pulse", &HostTiming::pulse, 230},
                                    {"address_setup", &HostTiming::address_setup, 40},
                                    {"address_hold", &HostTiming::address_hold, 10},
                                    {"data_setup", &HostTiming::data_setup, 80},
                                    {"data_hold", &HostTiming::data_hold, 10}};
    const auto property = [&] {
        Host host(pick(0, 1) == 0 ? Bus::m6800_4 : Bus::m6800_8);
        for (const Field& f : fields) host.timing.*f.field = (f.limit + pick(0, 1) * pick(0, 600)) * one_ns;
        host.timing.between_nibbles = pick(2500, 5000) * one_ns;
        const int broken = pick(-5, 4);
        if (broken >= 0)
            host.timing.*fields[broken].field = pick(broken == 0 ? 20 : 0, fields[broken].limit - 1) * one_ns;
        const int period = pick(1000, static_cast<int>(host.timing.pulse.count()));
        const Waveform waveform = sample(host.init().text("Hello").waveform(), {period, 1'000'000'000'000},
                                         Duration{pick(0, period - 1)});
        const Result result = check_waveform(waveform, told(host));
        RC_LOG() << text_report(result);
        if (broken >= 0) {  // A line that comes and goes between two samples leaves nothing to measure.
            const Margin& margin = margin_of(result, fields[broken].key);
            RC_ASSERT(margin.count == 0 || margin.outcome != Outcome::met);
            return;
        }
        for (const Finding& f : result.findings)
            RC_ASSERT(!f.rule.starts_with("timing") || f.severity != Severity::violation);
    };
    EXPECT_TRUE(holds(property, 300));
}

}  // namespace
}  // namespace lcdscope
