#include "decoder/simulate/host.hpp"

#include <algorithm>
#include <cctype>
#include <utility>

#include "decoder/buses/bus.hpp"
#include "decoder/protocol/opcodes.hpp"

namespace lcdscope {
namespace {

using std::chrono::microseconds;
using std::chrono::milliseconds;

Setup host_setup(Bus bus, const std::vector<Pin>& extras) {
    const BusInfo& info = bus_info(bus);
    Setup setup{bus};
    int channel = 0;
    for (const Pin pin : all_pins()) {
        if (std::ranges::count(info.required, pin) + std::ranges::count(extras, pin) > 0)
            setup.pins.set(pin, channel++);
    }
    if (info.backpack) setup.wiring = usual_wiring(bus);
    if (info.has(Pin::sda)) setup.address = descriptor_of(bus).usual_address;
    return setup;
}

std::vector<std::string> host_channels(const PinMap& pins) {
    std::vector<std::string> names;
    for (const Pin pin : all_pins()) {
        if (!pins.has(pin)) continue;
        std::string& name = names.emplace_back(pin_name(pin));
        if (pin >= Pin::d0 && pin <= Pin::d7) name.insert(1, "b");
        for (char& c : name) c = static_cast<char>(std::toupper(c));
    }
    return names;
}

Levels data_levels(const PinMap& pins, unsigned lines) {
    Levels levels = 0;
    for (int bit = 0; bit < 8; ++bit) levels |= (lines >> bit & 1) != 0 ? pins.mask(data_pin(bit)) : 0;
    return levels;
}

}  // namespace

Host::Host(Bus bus, const std::vector<Pin>& extras, const HostTiming& initial)
    : timing(initial), setup(host_setup(bus, extras)), builder_(host_channels(setup.pins)) {
    for (const Pin pin :
         {Pin::cs, Pin::wr, Pin::rd, Pin::res, Pin::vdd, Pin::scl, Pin::sda, Pin::sck, Pin::latch})
        set(pin, true);
    wait(microseconds{10});
}

Host& Host::init() {
    wait(milliseconds{50});
    if (bus_info(setup.bus).data_lines > 0) {
        strobe(false, 0x30)
            .gap(milliseconds{5})
            .strobe(false, 0x30)
            .gap(microseconds{150})
            .strobe(false, 0x30);
        if (four_lines()) nibble(2);
    }
    return command(four_lines() ? 0x28 : 0x38).command(0x08).command(0x01).command(0x06).command(0x0C);
}

Host& Host::init_ssd1311(bool four_lines) {
    wait(milliseconds{50});
    for (const int code : {0x2A, 0x79, 0x81, 0x7F, 0x78, four_lines ? 0x09 : 0x08, 0x28, 0x01, 0x06, 0x0C})
        command(code);
    return *this;
}

Host& Host::command(std::uint8_t code) {
    transfer(false, code, false);
    return opcode::is_slow(code) ? gap(timing.after_clear) : *this;
}

Host& Host::data(std::uint8_t code) {
    transfer(true, code, false);
    return *this;
}

Host& Host::text(std::string_view codes) {
    for (const char code : codes) data(code);
    return *this;
}

Host& Host::read(bool rs, std::uint8_t answer) {
    transfer(rs, answer, true);
    return rs ? *this : gap(timing.between_nibbles * 2);
}

void Host::transfer(bool rs, std::uint8_t value, bool is_read) {
    if (bus_info(setup.bus).data_lines > 0) {
        strobe(rs, value, is_read);
        if (four_lines()) gap(timing.between_nibbles).strobe(rs, value << 4, is_read);
        return;
    }
    wait_until(next_latch_);
    set(Pin::rs, rs);
    send(descriptor_of(setup.bus).frame_of_byte({.data = value, .rs = rs, .read = is_read}));
    last_latch_ = now();
    gap(timing.after_byte);
}

Host& Host::strobe(bool rs, std::uint8_t lines, bool is_read) {
    bus_info(setup.bus).backpack ? backpack_strobe(rs, lines, is_read) : parallel_strobe(rs, lines, is_read);
    return gap(timing.after_byte);
}

void Host::parallel_strobe(bool rs, std::uint8_t lines, bool is_read) {
    struct Change {
        Duration at;  ///< From the latch.
        Levels mask;
        Levels high;
    };
    const PinMap& pins = setup.pins;
    const bool i8080 = pins.has(Pin::wr);
    const Levels address = pins.mask(Pin::rs) | pins.mask(Pin::rw);
    const Levels bus = data_levels(pins, 0xFF);
    const Levels line =
        i8080 ? pins.mask(is_read ? Pin::rd : Pin::wr)
              : ((enables & 1) != 0 ? pins.mask(Pin::e) : 0) | ((enables & 2) != 0 ? pins.mask(Pin::e2) : 0);
    const Duration start = -timing.pulse;
    // Every line returns to rest afterwards, so that hold times show.
    std::array changes{
        Change{start - timing.cs_setup, pins.mask(Pin::cs), 0},
        Change{start - timing.address_setup, address,
               (rs ? pins.mask(Pin::rs) : 0) | (is_read ? pins.mask(Pin::rw) : 0)},
        Change{start, line, i8080 ? 0 : line},
        Change{is_read ? start + timing.read_delay : -timing.data_setup, bus, data_levels(pins, lines)},
        Change{{}, line, i8080 ? line : 0},
        Change{is_read ? timing.read_hold : timing.data_hold, bus, 0},
        Change{timing.address_hold, address, 0},
        Change{timing.cs_hold, pins.mask(Pin::cs), pins.mask(Pin::cs)},
    };
    std::ranges::stable_sort(changes, {}, &Change::at);
    last_latch_ = std::max(next_latch_, now() - changes[0].at);
    for (const Change& change : changes) {
        wait_until(last_latch_ + change.at);
        builder_.set_levels(change.mask, change.high);
    }
}

void Host::backpack_strobe(bool rs, std::uint8_t lines, bool is_read) {
    const Wiring& wiring = setup.wiring.value();
    const PinMap& pins = wiring.outputs;
    const auto rest = static_cast<std::uint8_t>(
        data_levels(pins, is_read ? 0xF0 : lines) | (rs ? pins.mask(Pin::rs) : 0) |
        (is_read ? pins.mask(Pin::rw) : 0) | (wiring.backlight_active_low ? 0 : pins.mask(Pin::backlight)));
    const auto raised = static_cast<std::uint8_t>(rest | pins.mask(Pin::e));
    wait_until(next_latch_);
    if (is_read) {
        send_outputs({rest, raised});
        i2c_frame(setup.address.value(),
                  {static_cast<std::uint8_t>((raised & ~data_levels(pins, 0xF0)) | data_levels(pins, lines))},
                  true);
        send_outputs({rest});
    } else {
        send_outputs(hasty ? std::vector{raised, rest} : std::vector{rest, raised, rest});
    }
    last_latch_ = now();
}

void Host::send_outputs(const std::vector<std::uint8_t>& outputs) {
    const bool first = !std::exchange(expander_ready_, true);
    for (const HostFrame& frame : descriptor_of(setup.bus).frames_of_outputs(outputs, first)) send(frame);
}

void Host::send(const HostFrame& frame) {
    const bool i2c = descriptor_of(setup.bus).link == Link::i2c;
    i2c ? i2c_frame(setup.address.value(), frame.bytes) : spi_frame(frame.bits, frame.answer);
}

void Host::i2c_bit(bool high) {
    set(Pin::scl, false)
        .wait(timing.data_delay)
        .set(Pin::sda, high)
        .wait(timing.clock_low - timing.data_delay);
    set(Pin::scl, true).wait(timing.clock_high);
}

Host& Host::i2c_frame(std::uint8_t address, const std::vector<std::uint8_t>& bytes, bool is_read,
                      int loose_bits) {
    const auto send_byte = [&](unsigned byte, bool ack) {
        for (const char bit : bit_string(byte, 8)) i2c_bit(bit == '1');
        i2c_bit(!ack);
    };
    set(Pin::sda, false).wait(timing.clock_high);
    send_byte(address << 1 | (is_read ? 1 : 0), answers);
    for (std::size_t i = 0; (answers || !heeds_nack) && i < bytes.size(); ++i)
        send_byte(bytes[i], answers && (!is_read || i + 1 < bytes.size()));
    for (int i = 0; i <= loose_bits; ++i) i2c_bit(false);
    return set(Pin::sda, true).wait(timing.clock_low);
}

Host& Host::spi_frame(std::string_view bits, std::string_view answer) {
    set(Pin::cs, false).set(Pin::latch, false).wait(timing.cs_setup);
    for (std::size_t i = 0; i < bits.size(); ++i) {
        set(Pin::sck, false).wait(timing.read_delay).set(Pin::miso, i < answer.size() && answer[i] == '1');
        wait(timing.data_delay - timing.read_delay)
            .set(Pin::mosi, bits[i] == '1')
            .wait(timing.clock_low - timing.data_delay);
        set(Pin::sck, true).wait(i + 1 < bits.size() ? timing.clock_high : timing.cs_hold);
    }
    return set(Pin::cs, true).set(Pin::latch, true).wait(timing.clock_high);
}

Host& Host::gap(Duration latch_to_latch) {
    next_latch_ = last_latch_ + latch_to_latch;
    return *this;
}

Host& Host::wait(Duration duration) {
    builder_.wait(duration);
    return *this;
}

void Host::wait_until(Duration time) { wait(std::max(time - now(), Duration{})); }

Host& Host::set(Pin pin, bool high) {
    builder_.set_levels(setup.pins.mask(pin), high ? setup.pins.mask(pin) : 0);
    return *this;
}

Waveform Host::waveform() const {
    Waveform waveform = builder_.waveform();
    waveform.end += Duration{milliseconds{1}}.count();
    return waveform;
}

}  // namespace lcdscope
