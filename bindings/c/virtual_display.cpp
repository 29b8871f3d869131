#include "bindings/c/virtual_display.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "captures/formats/writers.hpp"
#include "conformance/bench/bench.hpp"
#include "conformance/bench/i2c_master.hpp"
#include "conformance/certify/simulated.hpp"
#include "decoder/buses/bus.hpp"

namespace lcdscope {
namespace {

using Nanoseconds = std::chrono::nanoseconds;
constexpr const char* trace_name = "virtual display";

double checked_i2c_rate(double rate) {
    if (!(rate >= 1e3 && rate <= 1e7)) throw Error("the I²C rate is from 1 kHz to 10 MHz");
    return rate;
}

CheckOptions check_options_of(const VirtualOptions& options) {
    if (!(options.oscillator >= 0.01 && options.oscillator <= 100))
        throw Error("the oscillator is a multiple of the typical clock, from 0.01 to 100");
    checked_i2c_rate(options.i2c_rate);
    if (options.module.empty() || options.bus.empty())
        throw Error("a virtual display needs a module and a bus");
    return {.module = options.module,
            .size = options.size.empty() && !load_profile(options.module)->geometry ? "16x2" : options.size,
            .timing = options.timing,
            .bus = options.bus,
            .wiring = options.wiring,
            .address = options.address,
            .ignore = options.ignore,
            .strict = options.strict};
}

/// Of the faults that no trace shows, a host that does not tell inputs from outputs can have only this one.
std::optional<Finding> early_look(const std::vector<Finding>& unseen,
                                  const std::vector<std::string>& ignored) {
    const auto matches = [&](const std::string& pattern) { return rule_matches(pattern, unseen[0].rule); };
    return unseen.empty() || std::ranges::any_of(ignored, matches) ? std::nullopt : std::optional(unseen[0]);
}

Supplied supplied_by(const VirtualOptions& options, bool on_i2c) {
    // A byte takes some sixteen accesses to pins, or three frames of twenty clocks.
    constexpr int accesses = 16;
    constexpr double clocks = 60;
    Supplied supplied{"the display being powered at virtual time 0"};
    if (on_i2c) {
        supplied.i2c_waveform = supplied.pace =
            fmt::format("the virtual I²C master, at {}", format_rate(options.i2c_rate));
        supplied.pace_in_a_wait = Duration{std::llround(clocks * Duration::period::den / options.i2c_rate)};
    } else if (options.pin_time > Duration{}) {
        supplied.pace = "the virtual pin time, " + format_duration(options.pin_time);
        supplied.pace_in_a_wait = accesses * options.pin_time;
    }
    return supplied;
}

Certificate certify_trace(const Waveform& trace, const CheckOptions& check, bool suite,
                          const std::string& name) {
    CertifyOptions wanted{.check = check, .suite = suite};
    wanted.name = name;
    return certify_bytes(to_vcd(trace), trace_name, wanted);
}

}  // namespace

VirtualDisplay::VirtualDisplay(const VirtualOptions& options)
    : options_(options),
      check_(check_options_of(options)),
      plan_(check_),
      setup_{*plan_.hints.bus},
      trace_({}) {
    const Profile& profile = *plan_.profile;
    const BusInfo& bus = bus_info(setup_.bus);
    if (std::ranges::count(profile.buses, bus.bus) == 0)
        throw Error(fmt::format("the module {} has no bus {}", profile.id, bus.id));
    options_.pin_time = std::max(options.pin_time, Duration{});
    if (bus.backpack) {
        setup_.wiring = plan_.hints.wiring.value_or(usual_wiring(bus.bus));
        check_.wiring = setup_.wiring->name.empty() ? wiring_pins(*setup_.wiring) : setup_.wiring->name;
    }
    if (bus.has(Pin::sda)) {
        setup_.address = plan_.hints.address.value_or(descriptor_of(bus.bus).usual_address);
        check_.address = fmt::format("{:X}", *setup_.address);
    }
    add_channels();
    bench_ = std::make_unique<Bench>(
        Attachment{plan_.profile, plan_.timing, setup_, options.oscillator, options.slowest},
        Bench::Direction::unknown, HostLines{host_, ~Levels{0}}, [this](const Edge& edge) {
            trace_.wait(Duration{edge.time} - trace_.now()).set_levels(~Levels{0}, edge.high);
        });
}

VirtualDisplay::~VirtualDisplay() = default;

void VirtualDisplay::add_channels() {
    const BusInfo& bus = bus_info(setup_.bus);
    std::vector<std::string> names;
    for (const Pin pin : all_pins()) {
        const bool absent = pin == Pin::backlight || pin == Pin::miso || pin == Pin::vdd ||
                            (pin == Pin::e2 && plan_.size->chips() == 1);
        if (absent || !bus.has(pin)) continue;
        setup_.pins.set(pin, static_cast<int>(names.size()));
        names.emplace_back(pin_name(pin));
        check_.pins += fmt::format("{0}={0},", pin_name(pin));
    }
    check_.pins += "vdd=vdd";
    trace_ = WaveformBuilder(names);
    // A chip select that the bus can do without is tied low until the driver moves it.
    for (const Pin pin : {Pin::wr, Pin::rd, Pin::res, Pin::scl, Pin::sda}) host_ |= setup_.pins.mask(pin);
    if (std::ranges::count(bus.required, Pin::cs) > 0) host_ |= setup_.pins.mask(Pin::cs);
    // Where only CS# frames the bytes, a clock that starts high would lose a mode 0 driver its first edge.
    if (bus.interface == Interface::spi && !descriptor_of(bus.bus).framed_by_select)
        host_ |= setup_.pins.mask(Pin::sck);
}

Levels VirtualDisplay::mask_of(Pin pin) const {
    if (pin == Pin::scl || pin == Pin::sda)
        throw Error("a virtual display takes I²C as whole frames, by i2c_write");
    if (!setup_.pins.has(pin) && pin != Pin::backlight)
        throw Error(fmt::format("this {} display has no pin {}", bus_info(setup_.bus).id, pin_name(pin)));
    return setup_.pins.mask(pin);
}

void VirtualDisplay::set(Pin pin, bool high) { set_pins({{pin, high}}); }

void VirtualDisplay::set_pins(const std::vector<std::pair<Pin, bool>>& levels) {
    Levels mask = 0;
    Levels high = 0;
    for (const auto& [pin, level] : levels) {
        mask |= mask_of(pin);
        high |= level ? mask_of(pin) : 0;
    }
    access();
    drive(mask, high);
}

void VirtualDisplay::set_data(std::uint8_t lines) {
    mask_of(Pin::d7);
    access();
    drive(bench_->data_levels(0xFF), bench_->data_levels(lines));
}

bool VirtualDisplay::get(Pin pin) {
    const Levels mask = mask_of(pin);
    access();
    return bench_->sample(trace_.now(), mask) != 0;
}

std::uint8_t VirtualDisplay::get_data() {
    mask_of(Pin::d7);
    access();
    const Levels levels = bench_->sample(trace_.now(), bench_->data_levels(0xFF));
    unsigned lines = 0;
    for (int bit = 0; bit < 8; ++bit)
        lines |= (levels & setup_.pins.mask(data_pin(bit))) != 0 ? 1U << bit : 0;
    return static_cast<std::uint8_t>(lines);
}

void VirtualDisplay::access() {
    if (options_.pin_time > Duration{}) return wait(options_.pin_time);
    skew_ += tick();
    pass(tick());
}

void VirtualDisplay::drive(Levels mask, Levels levels) {
    host_ = (host_ & ~mask) | (levels & mask);
    bench_->set(trace_.now(), {host_, ~Levels{0}});
}

void VirtualDisplay::wait(Duration duration) {
    constexpr Duration longest = std::chrono::hours{24 * 20};
    if (duration < Duration{} || duration > longest - now())
        throw Error("virtual time runs forwards, for 20 days at most");
    pass(std::chrono::ceil<Nanoseconds>(duration));
}

void VirtualDisplay::pass(Duration duration) {
    const Duration until = trace_.now() + duration;
    bench_->advance(until);
    trace_.wait(until - trace_.now());
}

void VirtualDisplay::set_i2c_rate(double rate) { options_.i2c_rate = checked_i2c_rate(rate); }

/// Returns SDA at each rise of SCL, the last in bit 0.
unsigned VirtualDisplay::i2c_play(const I2cMoves& moves) {
    unsigned seen = 0;
    for (const auto& [after, line, high] : moves) {
        wait(Duration{std::llround(after * Duration::period::den / options_.i2c_rate)});
        drive(setup_.pins.mask(line), high ? ~Levels{0} : 0);
        if (line == Pin::scl && high)
            seen = seen << 1 | (bench_->sample(trace_.now(), setup_.pins.mask(Pin::sda)) != 0 ? 1 : 0);
    }
    return seen;
}

bool VirtualDisplay::i2c_address(std::uint8_t address, bool read) {
    if (!setup_.address) throw Error(fmt::format("the bus {} is not I²C", bus_info(setup_.bus).id));
    if (address > 0x7F) throw Error(fmt::format("0x{:02X} is not a 7-bit I²C address", address));
    i2c_play(i2c_start(false));
    return (i2c_play(i2c_byte(address << 1 | (read ? 1 : 0), false)) & 1) == 0;
}

bool VirtualDisplay::i2c_write(std::uint8_t address, std::span<const std::uint8_t> bytes) {
    const bool answers = i2c_address(address, false);
    for (std::size_t i = 0; answers && i < bytes.size(); ++i) i2c_play(i2c_byte(bytes[i], false));
    i2c_play(i2c_stop());
    return answers;
}

bool VirtualDisplay::i2c_read(std::uint8_t address, std::span<std::uint8_t> bytes) {
    // A chip that has been addressed for reading holds SDA until a byte is left unacknowledged.
    if (bytes.empty()) throw Error("an I²C read takes at least one byte");
    const bool answers = i2c_address(address, true);
    for (std::size_t i = 0; answers && i < bytes.size(); ++i)
        bytes[i] = static_cast<std::uint8_t>(i2c_play(i2c_byte(0xFF, i + 1 < bytes.size())) >> 1);
    i2c_play(i2c_stop());
    return answers;
}

const Display& VirtualDisplay::display() const { return bench_->controller().display(); }

std::uint64_t VirtualDisplay::dropped() const { return bench_->controller().dropped(); }

Screen VirtualDisplay::screen() const { return screen_of(display(), *plan_.size); }

Duration VirtualDisplay::tick() const {
    return options_.pin_time > Duration{} ? Nanoseconds{1} : Duration{1};
}

Waveform VirtualDisplay::trace() const {
    Waveform waveform = trace_.waveform();
    const std::size_t supply = waveform.header.channels.size();
    waveform.header.channels.push_back({"vdd", "", supply});
    waveform.header.timebase.tick = {1, std::chrono::seconds{1} / tick()};
    for (Edge& edge : waveform.edges) {
        edge.time = Duration{edge.time} / tick() + 1;
        edge.high |= Levels{1} << supply;
    }
    // The supply needs a moment to rise from, so the trace runs a tick ahead.
    waveform.edges.insert(waveform.edges.begin(), {0, waveform.edges[0].high & ~(Levels{1} << supply)});
    waveform.end = trace_.now() / tick() + 2;
    return waveform;
}

std::vector<Finding> VirtualDisplay::unseen_findings() const {
    std::vector<Finding> findings = bench_->findings();
    for (Finding& finding : findings) {
        for (Ticks* time : {&finding.time, &finding.from, &finding.to}) *time = Duration{*time} / tick() + 1;
    }
    return findings;
}

void VirtualDisplay::save_vcd(const std::string& path) const { write_vcd(path, trace()); }

Result VirtualDisplay::check(bool record) const {
    Plan plan(check_);
    plan.record = record;
    plan.complete = true;
    Result result = lcdscope::check(open_waveform(trace()), trace_name, plan);
    if (const std::optional<Finding> look = early_look(unseen_findings(), plan.ignore)) {
        result.findings.insert(result.findings.begin(), *look);
        result.verdict = Verdict::fail;
    }
    return result;
}

Certificate VirtualDisplay::certify(bool suite, const std::string& name) const {
    Certificate certificate = certify_trace(trace(), check_, suite, name);
    mark_assumptions(certificate, supplied_by(options_, setup_.address.has_value()));
    const std::optional<Finding> found = early_look(unseen_findings(), plan_.ignore);
    if (certificate.verdict == Verdict::error || !found) return certificate;
    const Finding& look = *found;
    certificate.modules[0].requirements.push_back(
        {.key = "read_too_soon",
         .title = "read data is taken once it is valid",
         .rule = look.rule,
         .source = look.source,
         .status = Status::violated,
         .count = look.count,
         .fix = look.fix,
         .evidence = {trace_name, Timebase{}.seconds(look.time), look.detail}});
    Result& result = certificate.results[0].result;
    result.findings.insert(result.findings.begin(), look);
    certificate.modules[0].verdict = certificate.verdict = result.verdict = Verdict::fail;
    return certificate;
}

}  // namespace lcdscope
