#include "decoder/buses/i2c.hpp"

#include <algorithm>
#include <utility>

namespace lcdscope {

Ticks bridged_lead(const Timebase& timebase) {
    // It is part of how every receiver reads the bus, and no limit: I²C-bus specification UM10204, notes on
    // tHD;DAT.
    constexpr Duration internal_hold = std::chrono::nanoseconds{300};
    const Duration sample = timebase.exact() ? Duration{} : sampled(timebase.period, "").duration(3) / 2;
    return timebase.ticks(std::max(internal_hold, sample));
}

I2cDecoder::I2cDecoder(const PinMap& pins, std::unique_ptr<I2cListener> listener, Sink& sink, Ticks bridged)
    : scl_(pins.mask(Pin::scl)),
      sda_(pins.mask(Pin::sda)),
      listener_(std::move(listener)),
      sink_(sink),
      bridged_(bridged) {}

// SDA may only move while SCL is low. When both move in one sample, SDA is taken to have done so.
void I2cDecoder::feed(std::span<const Edge> edges) {
    for (const Edge& edge : edges) {
        const Levels high = (edge.high | edge.undefined) & (scl_ | sda_);  // Open drain: released is high.
        Levels changed = high ^ high_.value_or(high);
        if (condition_ != never && (changed != 0 || edge.time - condition_ > bridged_)) [[unlikely]] {
            if (changed == scl_ && is_bridged(condition_, edge.time)) {
                condition_ = never;
                changed |= sda_;
                skewed_ = true;
            }
            flush();
        }
        high_ = high;
        if (changed == 0) continue;
        const bool scl = (high & scl_) != 0;
        const bool sda = (high & sda_) != 0;
        if (changed == sda_ && scl) {
            condition_ = edge.time;
            if (state_ == State::idle) flush();
            continue;
        }
        if (state_ == State::idle) {
            // On a free bus, both falling in one sample is a START. In a frame whose start was missed it is a
            // bit.
            if (std::exchange(free_, false) && high == 0 && changed == (scl_ | sda_)) on_start(edge.time);
            if (state_ == State::idle) continue;
        }
        if ((changed & scl_) != 0 && !scl) {
            measure(Quantity::start_hold, std::exchange(started_, never), edge.time);
            measure(Quantity::clock_high, rose_, edge.time);
            fell_ = edge.time;
            // After the eighth bit and after the acknowledge it is the other side that moves SDA.
            holding_ =
                !skewed_ && state_ != State::read && bit_count_ > 0 && bit_count_ < 8 ? edge.time : never;
        }
        if ((changed & sda_) != 0) on_data_change(edge.time);
        if ((changed & scl_) != 0 && scl) on_rise(edge.time, sda);
    }
}

void I2cDecoder::flush() {
    if (condition_ == never) return;
    const Ticks time = std::exchange(condition_, never);
    (*high_ & sda_) != 0 ? on_stop(time) : on_start(time);
}

// A repeated START, on the first clock after a byte, is in the middle of SCL's high time; skew is at its end.
bool I2cDecoder::is_bridged(Ticks moved, Ticks fell) const {
    const bool may_restart = (*high_ & sda_) == 0 && bit_count_ == 1;
    return fell - moved <= bridged_ && rose_ != never && (!may_restart || moved - rose_ > 2 * (fell - moved));
}

void I2cDecoder::on_start(Ticks time) {
    const bool repeated = state_ != State::idle;
    end_frame(time);
    state_ = State::address;
    measure(repeated ? Quantity::start_setup : Quantity::bus_free, repeated ? rose_ : stopped_, time);
    started_ = time;
    rose_ = fell_ = data_changed_ = never;
}

void I2cDecoder::on_stop(Ticks time) {
    const bool addressed = state_ == State::write || state_ == State::read;
    if (addressed) measure(Quantity::stop_setup, rose_, time);
    end_frame(time);
    stopped_ = addressed ? time : never;
    free_ = true;
}

void I2cDecoder::end_frame(Ticks time) {
    // The clock that rises ahead of a STOP or a repeated START carries no bit.
    if (state_ != State::idle) listener_->on_end(byte_start_, time, std::max(bit_count_ - 1, 0), bits_ >> 1);
    state_ = State::idle;
    bit_count_ = 0;
    bits_ = 0;
    held_.clear();
}

inline void I2cDecoder::on_data_change(Ticks time) {
    measure(Quantity::serial_hold, std::exchange(holding_, never), time);
    data_changed_ = time;
}

[[gnu::always_inline]] inline void I2cDecoder::on_rise(Ticks time, bool sda) {
    measure(Quantity::clock_period, rose_, time);
    measure(Quantity::clock_low, fell_, time);
    const Ticks changed = std::exchange(data_changed_, never);
    if (state_ != State::read && bit_count_ < 8) measure(Quantity::serial_setup, changed, time);
    rose_ = time;
    if (bit_count_ == 8) return on_byte(time, !sda);
    if (bit_count_++ == 0) byte_start_ = time;
    bits_ = bits_ << 1 | (sda ? 1 : 0);
}

void I2cDecoder::on_byte(Ticks time, bool ack) {
    const I2cByte byte{byte_start_, time, static_cast<std::uint8_t>(bits_), ack};
    bit_count_ = 0;
    bits_ = 0;
    if (state_ != State::address) return listener_->on_data(byte);
    state_ = (byte.value & 1) != 0 ? State::read : State::write;
    timed_ = listener_->on_address(byte);
    if (!timed_) return;
    for (const Measurement& m : held_) sink_.measure(m.quantity, m.from, m.to);
}

[[gnu::always_inline]] inline void I2cDecoder::measure(Quantity quantity, Ticks from, Ticks to) {
    if (from == never) return;
    if (state_ == State::address) {
        held_.push_back({quantity, false, from, to});
    } else if (timed_) {
        sink_.measure(quantity, from, to);
    }
}

}  // namespace lcdscope
