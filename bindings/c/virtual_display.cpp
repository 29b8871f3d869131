#include "bindings/c/virtual_display.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "captures/formats/writers.hpp"
#include "conformance/certify/certify.hpp"

namespace lcdscope {
namespace {

using Nanoseconds = std::chrono::nanoseconds;
constexpr const char* trace_name = "virtual display";

Duration scaled(Duration duration, double factor) {
    return Nanoseconds{std::llround(std::chrono::duration<double, std::nano>(duration).count() * factor)};
}

CheckOptions check_options_of(const VirtualOptions& options) {
    if (!(options.oscillator >= 0.01 && options.oscillator <= 100))
        throw Error("the oscillator is a multiple of the typical clock, from 0.01 to 100");
    if (!(options.i2c_rate >= 1e3 && options.i2c_rate <= 1e7))
        throw Error("the I²C rate is from 1 kHz to 10 MHz");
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

std::uint8_t usual_address(Bus bus) {
    return bus == Bus::ssd1311_i2c ? 0x3C : bus == Bus::pcf8574 ? 0x27 : 0x20;
}

bool is_reported(const std::optional<Finding>& finding, const std::vector<std::string>& ignored) {
    const auto matches = [&](const std::string& pattern) { return rule_matches(pattern, finding->rule); };
    return finding && std::ranges::none_of(ignored, matches);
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
    options_.pin_time = std::max<Duration>(options.pin_time, Nanoseconds{1});
    if (bus.backpack) {
        setup_.wiring = plan_.hints.wiring.value_or(usual_wiring(bus.bus));
        check_.wiring = wiring_pins(*setup_.wiring);
    }
    if (bus.has(Pin::sda)) {
        setup_.address = plan_.hints.address.value_or(usual_address(bus.bus));
        check_.address = fmt::format("{:X}", *setup_.address);
    }
    add_channels();
    display_.chips.fill(reset_controller(profile.chip));
    pairings_.fill(pairing_after_reset(dialect_of(profile.chip.family), bus.data_lines));
    if (const auto& wait = power_on_limit(profile, timing_table(profile, plan_.timing)))
        reset_until_ = std::min(wait->value, profile.execution.longest_busy.value);
    busy_until_.fill(reset_until_);
    decoder_ = make_bus_decoder(setup_, trace_.waveform().header.timebase, *this);
    publish();
}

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
    if (bus.interface == Interface::spi) host_ |= setup_.pins.mask(Pin::sck);
}

Levels VirtualDisplay::mask_of(Pin pin) const {
    if (pin == Pin::scl || pin == Pin::sda)
        throw Error("a virtual display takes I²C as whole frames, by i2c_write");
    if (!setup_.pins.has(pin) && pin != Pin::backlight)
        throw Error(fmt::format("this {} display has no pin {}", bus_info(setup_.bus).id, pin_name(pin)));
    return setup_.pins.mask(pin);
}

Levels VirtualDisplay::data_levels(std::uint8_t lines) const {
    mask_of(Pin::d7);
    Levels levels = 0;
    for (int bit = 0; bit < 8; ++bit) levels |= (lines >> bit & 1) != 0 ? setup_.pins.mask(data_pin(bit)) : 0;
    return levels;
}

Duration VirtualDisplay::bus_limit(Quantity quantity) const {
    const auto& tables = timing_table(*plan_.profile, plan_.timing).interfaces;
    const auto& limit =
        tables[static_cast<std::size_t>(bus_info(setup_.bus).interface)][static_cast<std::size_t>(quantity)];
    return std::max<Duration>(limit ? limit->value : Duration{}, Nanoseconds{1});
}

void VirtualDisplay::set(Pin pin, bool high) { drive(mask_of(pin), high ? ~Levels{0} : 0); }

void VirtualDisplay::set_data(std::uint8_t lines) { drive(data_levels(0xFF), data_levels(lines)); }

bool VirtualDisplay::get(Pin pin) { return sample(mask_of(pin)) != 0; }

std::uint8_t VirtualDisplay::get_data() {
    const Levels levels = sample(data_levels(0xFF));
    unsigned lines = 0;
    for (int bit = 0; bit < 8; ++bit)
        lines |= (levels & setup_.pins.mask(data_pin(bit))) != 0 ? 1U << bit : 0;
    return static_cast<std::uint8_t>(lines);
}

void VirtualDisplay::drive(Levels mask, Levels levels) {
    wait(options_.pin_time);
    host_ = (host_ & ~mask) | (levels & mask);
    publish();
    if (bus_info(setup_.bus).parallel()) follow_read();
}

Levels VirtualDisplay::sample(Levels mask) {
    wait(options_.pin_time);
    const bool reading = read_ && !read_->end && (mask & data_levels(0xFF)) != 0;
    if (reading && read_->driving && read_->shows_flag && now() >= busy_until_[read_->chip]) {
        read_->lines &= 0x7F;
        publish();
    }
    if (reading && !read_->driving && early_look_) ++early_look_->count;
    if (reading && !read_->driving && !early_look_) {
        const Ticks time = now() / Nanoseconds{1};
        const Duration delay = bus_limit(Quantity::read_delay);
        early_look_ = {.rule = "timing.read-delay",
                       .severity = Severity::violation,
                       .time = time,
                       .from = read_->start / Nanoseconds{1},
                       .to = time,
                       .message = "the data lines are read before the display drives them",
                       .detail = fmt::format("it was {} into the strobe; the data can take {}",
                                             format_duration(now() - read_->start), format_duration(delay)),
                       .source = plan_.profile->datasheet,
                       .fix = fmt::format("wait {} from the start of the strobe before reading",
                                          format_duration(delay))};
    }
    return trace_.waveform().edges.back().high & mask;
}

void VirtualDisplay::publish() {
    const bool overlaid = read_ && read_->driving;
    trace_.set_levels(~Levels{0},
                      overlaid ? (host_ & ~data_levels(0xFF)) | data_levels(read_->lines) : host_);
    const Edge edge{now().count(), trace_.waveform().edges.back().high};
    decoder_->feed({&edge, 1});
}

void VirtualDisplay::wait(Duration duration) {
    constexpr Duration longest = std::chrono::hours{24 * 20};
    if (duration < Duration{} || duration > longest - now())
        throw Error("virtual time runs forwards, for 20 days at most");
    const Duration until = now() + std::chrono::ceil<Nanoseconds>(duration);
    if (read_ && (read_->end || !read_->driving)) {
        const Duration due = read_->end ? *read_->end + bus_limit(Quantity::read_hold)
                                        : read_->start + bus_limit(Quantity::read_delay);
        if (due <= until) {
            trace_.wait(std::max(due - now(), Duration{}));
            read_->driving = true;
            if (read_->end) read_.reset();
            publish();
        }
    }
    trace_.wait(until - now());
}

void VirtualDisplay::follow_read() {
    const auto high = [&](Pin pin) { return (host_ & setup_.pins.mask(pin)) != 0; };
    const bool strobe =
        setup_.pins.has(Pin::rd) ? !high(Pin::rd) : high(Pin::rw) && (high(Pin::e) || high(Pin::e2));
    const bool active = strobe && !high(Pin::cs);
    if (active == (read_ && !read_->end)) return;
    if (!active) {
        read_->end = now();
        return;
    }
    const std::uint8_t chip = high(Pin::e2) ? 1 : 0;
    const bool second_half = pairings_[chip].phase == Phase::low_half;
    Read read{now(), !high(Pin::rs), chip};
    if (!second_half) {
        Controller copy = display_.chips[chip];
        const Effect effect = step(copy, {.access = read.status ? Access::status_read : Access::data_read});
        const bool busy = now() < busy_until_[chip];
        // A read that the datasheet calls invalid gives what no text is likely to hold.
        answers_[chip] = read.status ? effect.answer.value_or(0) | (busy ? 0x80 : 0)
                         : busy      ? 0xFF
                                     : effect.answer.value_or(0xFF);
    }
    read.lines = second_half ? answers_[chip] << 4 : answers_[chip];
    read.shows_flag = read.status && !second_half;
    read_ = read;
}

bool VirtualDisplay::i2c_write(std::uint8_t address, std::span<const std::uint8_t> bytes) {
    if (!setup_.address) throw Error(fmt::format("the bus {} is not I²C", bus_info(setup_.bus).id));
    if (address > 0x7F) throw Error(fmt::format("0x{:02X} is not a 7-bit I²C address", address));
    const bool answers = address == *setup_.address;
    // The clock is low for longer than it is high, as the I²C specification has it.
    const auto clock_out = [&](std::uint8_t byte) {
        for (int bit = 7; bit >= -1; --bit) {
            i2c_step(Pin::sda, bit >= 0 ? (byte >> bit & 1) != 0 : !answers, 0.275);
            i2c_step(Pin::scl, true, 0.275);
            i2c_step(Pin::scl, false, 0.45);
        }
    };
    i2c_step(Pin::sda, false, 0.55);
    i2c_step(Pin::scl, false, 0.45);
    clock_out(address << 1);
    if (answers) std::ranges::for_each(bytes, clock_out);
    i2c_step(Pin::sda, false, 0.275);
    i2c_step(Pin::scl, true, 0.275);
    i2c_step(Pin::sda, true, 0.5);
    return answers;
}

void VirtualDisplay::i2c_step(Pin pin, bool high, double periods) {
    wait(Duration{std::llround(periods * Duration::period::den / options_.i2c_rate)});
    host_ = high ? host_ | setup_.pins.mask(pin) : host_ & ~setup_.pins.mask(pin);
    publish();
}

Duration VirtualDisplay::execution_time(const Operation& op, const Effect& effect) const {
    const Execution& times = plan_.profile->execution;
    const bool lone_nibble = op.known == 0xF0 && op.value >> 4 != 3;
    if (lone_nibble && !plan_.profile->init.wait_after_lone_nibble) return {};
    const ExecutionTime& time = op.access != Access::instruction           ? times.data
                                : effect.instruction == Instruction::clear ? times.clear
                                : effect.instruction == Instruction::home  ? times.home
                                                                           : times.instruction;
    return scaled((options_.slowest ? time.slowest.value_or(time.typical) : time.typical).value,
                  1 / options_.oscillator);
}

void VirtualDisplay::on_transaction(const Transaction& t) {
    if (Duration{t.latch} < reset_until_) {
        dropped_ += t.read ? 0 : 1;
        return;
    }
    const std::optional<Operation> op = pairings_[t.chip].take(t);
    if (!op) return;
    const bool status = op->access == Access::status_read;
    // A borrowed execution time is no ground for losing anything.
    const bool proven = !plan_.profile->execution.clear.typical.advisory;
    if (!status && proven && Duration{op->first_latch} < busy_until_[t.chip]) {
        ++dropped_;
        return;
    }
    const Effect effect = step(display_, *op);
    if (!status) busy_until_[t.chip] = Duration{op->latch} + execution_time(*op, effect);
}

void VirtualDisplay::on_incident(const Incident& incident) {
    if (incident.kind == Incident::Kind::backlight) display_.backlight = incident.value != 0;
    if (incident.kind != Incident::Kind::reset) return;
    display_.chips.fill(reset_controller(plan_.profile->chip));
    pairings_.fill(pairing_after_reset(pairings_[0].dialect, bus_info(setup_.bus).data_lines));
}

Screen VirtualDisplay::screen() const { return screen_of(display_, *plan_.size); }

Waveform VirtualDisplay::trace() const {
    Waveform waveform = trace_.waveform();
    const std::size_t supply = waveform.header.channels.size();
    waveform.header.channels.push_back({"vdd", "", supply});
    waveform.header.timebase.tick = {1, Nanoseconds::period::den};
    for (Edge& edge : waveform.edges) {
        edge.time = Duration{edge.time} / Nanoseconds{1} + 1;
        edge.high |= Levels{1} << supply;
    }
    // The supply needs a moment to rise from, so the trace runs 1 ns ahead of now().
    waveform.edges.insert(waveform.edges.begin(), {0, waveform.edges[0].high & ~(Levels{1} << supply)});
    waveform.end = now() / Nanoseconds{1} + 2;
    return waveform;
}

void VirtualDisplay::save_vcd(const std::string& path) const { write_vcd(path, trace()); }

Result VirtualDisplay::check(bool record) const {
    Plan plan(check_);
    plan.record = record;
    plan.complete = true;
    Result result = lcdscope::check(open_waveform(trace()), trace_name, plan);
    if (is_reported(early_look_, plan.ignore)) {
        result.findings.insert(result.findings.begin(), *early_look_);
        result.verdict = Verdict::fail;
    }
    return result;
}

Certificate VirtualDisplay::certify(bool suite) const {
    Certificate certificate = certify_bytes(to_vcd(trace()), trace_name, {check_, suite});
    if (certificate.verdict == Verdict::error || !is_reported(early_look_, plan_.ignore)) return certificate;
    const Finding& look = *early_look_;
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
