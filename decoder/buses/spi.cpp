#include "decoder/buses/spi.hpp"

#include <utility>

namespace lcdscope {

SpiDecoder::SpiDecoder(const PinMap& pins, std::unique_ptr<SpiListener> listener, Sink& sink, Ticks restart)
    : sck_(pins.mask(Pin::sck)),
      mosi_(pins.mask(Pin::mosi)),
      miso_(pins.mask(Pin::miso)),
      cs_(pins.mask(Pin::cs) | pins.mask(Pin::latch)),
      rs_(pins.mask(Pin::rs)),
      listener_(std::move(listener)),
      sink_(sink),
      gated_(listener_->needs_select()),
      restart_(cs_ == 0 ? restart : 2 * max_ticks) {}

void SpiDecoder::feed(std::span<const Edge> edges) {
    for (const Edge& edge : edges) {
        const Levels high = (edge.high | (edge.undefined & cs_)) & (sck_ | mosi_ | miso_ | cs_ | rs_);
        if (!std::exchange(started_, true)) {
            if ((high & cs_) == 0) listener_->on_selected_at_start(edge.time);
        } else if (high != high_) {
            on_edge(edge, high);
        }
        high_ = high;
        undefined_ = edge.undefined;
    }
}

// A clock edge in the same sample as CS# moving counts as inside the frame.
[[gnu::always_inline]] inline void SpiDecoder::on_edge(const Edge& edge, Levels high) {
    const Levels changed = high ^ high_;
    const Ticks time = edge.time;
    if ((changed & high_ & cs_) != 0) {
        selected_ = time;
        rose_ = fell_ = never;
    }
    const bool listening = !gated_ || (high & high_ & cs_) == 0;
    if (listening && (changed & sck_ & ~undefined_) != 0) {
        if ((high & sck_) != 0) {
            on_rise(time);
        } else {
            measure(Quantity::clock_high, rose_, time);
            fell_ = time;
        }
    }
    if ((changed & mosi_) != 0) {
        measure(Quantity::serial_hold, std::exchange(holding_, never), time);
        data_changed_ = time;
    }
    if ((changed & rs_) != 0) listener_->on_rs_change(time);
    if ((changed & miso_) != 0 && (high & (sck_ | cs_)) == 0) answered_ = time;
    if ((changed & high & cs_) != 0) {
        measure(Quantity::cs_hold, rose_, time);
        listener_->on_deselect(time);
    }
}

[[gnu::always_inline]] inline void SpiDecoder::on_rise(Ticks time) {
    if (rose_ != never && time - rose_ > restart_) listener_->on_restart(time);
    measure(Quantity::cs_setup, std::exchange(selected_, never), time);
    measure(Quantity::clock_period, rose_, time);
    if (listener_->inside_byte()) measure(Quantity::clock_period_max, rose_, time);
    measure(Quantity::clock_low, fell_, time);
    measure(Quantity::serial_setup, std::exchange(data_changed_, never), time);
    // Only inside a byte is a change on the output an answer to the clock, not a pull-up at work.
    const Ticks answered = std::exchange(answered_, never);
    if (answered >= fell_ && listener_->inside_byte()) measure(Quantity::serial_read_delay, fell_, answered);
    rose_ = holding_ = time;
    listener_->on_bit({time, (high_ & mosi_) != 0, (high_ & miso_) != 0, (high_ & rs_) != 0});
}

inline void SpiDecoder::measure(Quantity quantity, Ticks from, Ticks to) {
    if (from != never) sink_.measure(quantity, from, to);
}

}  // namespace lcdscope
