#pragma once

#include <vector>

#include "decoder/buses/parallel.hpp"

namespace lcdscope {

struct I2cByte {
    Ticks start = 0;
    Ticks ack_clock = 0;  ///< The ninth rising edge of SCL.
    std::uint8_t value = 0;
    bool ack = false;
};

/// Takes the frames of an I²C bus.
class I2cListener {
public:
    virtual ~I2cListener() = default;
    /// The byte after a START: the address and the read bit. Returns whether this frame's timing matters.
    virtual bool on_address(const I2cByte& byte) = 0;
    virtual void on_data(const I2cByte& byte) = 0;
    /// A STOP or a repeated START, after `loose_bits` of an unfinished byte, whose values are in `bits`.
    /// `begun` is the first clock of those.
    virtual void on_end(Ticks begun, Ticks time, int loose_bits, unsigned bits) = 0;
};

/// By how much SDA may be seen to move before SCL falls, and still count as moving after it.
Ticks bridged_lead(const Timebase& timebase);

class I2cDecoder final : public EdgeSink {
public:
    /// `sink` takes the measurements.
    I2cDecoder(const PinMap& pins, std::unique_ptr<I2cListener> listener, Sink& sink, Ticks bridged = 0);

    void feed(std::span<const Edge> edges) override;
    void flush() override;

private:
    bool is_bridged(Ticks moved, Ticks fell) const;
    void on_start(Ticks time);
    void on_stop(Ticks time);
    void end_frame(Ticks time);
    void on_rise(Ticks time, bool sda);
    void on_byte(Ticks time, bool ack);
    void on_data_change(Ticks time);
    void measure(Quantity quantity, Ticks from, Ticks to);

    Levels scl_;
    Levels sda_;
    std::unique_ptr<I2cListener> listener_;
    Sink& sink_;

    Ticks bridged_;
    std::optional<Levels> high_;
    /// When SDA moved with SCL high inside a frame; the next edge shows whether that was a START or STOP.
    Ticks condition_ = never;
    enum class State : std::uint8_t { idle, address, write, read } state_ = State::idle;
    /// SDA has been seen to lead SCL, so the analyzer and the display disagree on when SCL falls.
    bool skewed_ = false;
    bool timed_ = false;
    bool free_ = true;
    /// Measurements of the address byte, held until it is known whose frame this is.
    std::vector<Measurement> held_;
    int bit_count_ = 0;
    unsigned bits_ = 0;
    Ticks byte_start_ = never;
    Ticks started_ = never;
    Ticks stopped_ = never;
    Ticks rose_ = never;
    Ticks fell_ = never;
    Ticks holding_ = never;
    Ticks data_changed_ = never;
};

}  // namespace lcdscope
