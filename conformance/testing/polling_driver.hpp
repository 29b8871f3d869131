#pragma once

#include "conformance/testing/checked.hpp"

namespace lcdscope {

/// The ways in which correct drivers that poll the busy flag differ.
struct PollingStyle {
    Bus bus = Bus::m6800_4;
    bool selects = false;
    /// The time that the MCU takes to set a pin.
    Duration step = 1us;
    /// The strobe stays asserted until DB7 falls, where other drivers pulse it.
    bool holds_strobe = false;
    /// R/W is raised after every write, and not just for a poll.
    bool rests_reading = false;
    /// The data lines go high once the display lets go of them; else they keep their charge.
    bool pulled_up = false;
};

/// Bit-bangs a parallel bus, polls before every byte, and leaves each line as it is until it must change. The
/// answers are those of an HD44780 at its usual speed.
class PollingDriver {
public:
    explicit PollingDriver(const PollingStyle& style)
        : style_(style), host_(style.bus, extras()), pins_(host_.setup.pins), builder_(names()) {
        builder_.set_levels(pins_.mask(Pin::cs) | pins_.mask(Pin::wr) | pins_.mask(Pin::rd), ~Levels{0});
        for (const Duration pause : {Duration{50ms}, Duration{5ms}, Duration{200us}}) {
            builder_.wait(pause);
            write_lines(false, 0x30);
        }
        builder_.wait(200us);
        if (four_lines()) write_lines(false, 0x20);
        builder_.wait(200us);
        for (const int code : {four_lines() ? 0x28 : 0x38, 0x08, 0x01, 0x06, 0x0C}) write(false, code, 0);
    }

    void print(int address, std::string_view text) {
        write(false, 0x80 | address, address);
        for (const char letter : text) write(true, letter, ++address);
    }

    Waveform waveform() const { return WaveformBuilder(builder_).wait(1ms).waveform(); }

private:
    bool four_lines() const { return bus_info(style_.bus).data_lines == 4; }

    std::vector<Pin> extras() const {
        std::vector pins{bus_info(style_.bus).has(Pin::rw) ? Pin::rw : Pin::rd};
        if (style_.selects) pins.push_back(Pin::cs);
        return pins;
    }

    Strings names() const {
        Strings names;
        for (const Channel& channel : host_.waveform().header.channels) names.push_back(channel.name);
        return names;
    }

    void set(Pin pin, bool high) {
        if (pins_.has(pin)) builder_.set(pins_.bit(pin), high).wait(style_.step);
    }

    void set_lines(int byte) {
        for (int bit = 0; bit < 8; ++bit)
            builder_.set_levels(pins_.mask(data_pin(bit)), (byte >> bit & 1) != 0 ? ~Levels{0} : 0);
    }

    void strobe(bool is_read, bool asserted) {
        const Pin pin = pins_.has(Pin::e) ? Pin::e : is_read ? Pin::rd : Pin::wr;
        builder_.set(pins_.bit(pin), asserted == (pin == Pin::e));
    }

    void write_lines(bool rs, int byte) {
        set(Pin::rs, rs);
        set(Pin::rw, false);
        set(Pin::cs, false);
        set_lines(byte);
        builder_.wait(style_.step);
        strobe(false, true);
        builder_.wait(style_.step);
        strobe(false, false);
        builder_.wait(style_.step);
        set(Pin::cs, true);
    }

    /// Returns whether the half or byte that was read showed the flag.
    bool read_lines(int shift) {
        const auto status = [&] {
            return (builder_.now() < ready_ ? 0x80 | old_address_ : address_) << shift;
        };
        set(Pin::cs, false);
        strobe(true, true);
        builder_.wait(150ns);
        int answer = 0;
        do {
            set_lines(answer = status());
            builder_.wait(style_.step);
        } while (style_.holds_strobe && shift == 0 && (answer & 0x80) != 0);
        strobe(true, false);
        builder_.wait(100ns);
        if (style_.pulled_up) set_lines(0xFF);
        builder_.wait(style_.step);
        set(Pin::cs, true);
        return (answer & 0x80) != 0;
    }

    void write(bool rs, int byte, int next_address) {
        set(Pin::rs, false);
        set(Pin::rw, true);
        for (bool busy = true; busy;) {
            busy = read_lines(0);
            if (four_lines()) read_lines(4);
        }
        write_lines(rs, byte);
        if (four_lines()) write_lines(rs, byte << 4);
        ready_ = builder_.now() + (!rs && byte == 0x01 ? 1400us : 32us);
        old_address_ = std::exchange(address_, next_address);
        if (style_.rests_reading) set(Pin::rw, true);
    }

    PollingStyle style_;
    Host host_;  ///< Only for its pins and their names.
    PinMap pins_;
    WaveformBuilder builder_;
    Duration ready_{};
    int address_ = 0;
    int old_address_ = 0;
};

}  // namespace lcdscope
