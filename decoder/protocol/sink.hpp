#pragma once

#include <memory>
#include <span>

#include "captures/stream/source.hpp"
#include "decoder/protocol/measurement.hpp"
#include "decoder/protocol/setup.hpp"
#include "decoder/protocol/transaction.hpp"

namespace lcdscope {

/// Something on the bus that is not a transaction.
struct Incident {
    enum class Kind : std::uint8_t {
        power_on,
        reset,         ///< RES# was low from `from` to `to`.
        backlight,     ///< `value` is 1 for on.
        acknowledged,  ///< The I²C address `value`, the display's or another, answered for the first time.
        no_ack,        ///< The display's address went unanswered.
        framing,       ///< `what` says how.
        noise,         ///< No decoder reports this one
        restart,       ///< or this.
        power_off,     ///< The supply fell.
        unpowered,     ///< A strobe or a byte was sent while the supply was off.
    };

    Kind kind = Kind::framing;
    Ticks from = 0;
    Ticks to = 0;
    int value = 0;
    const char* what = "";
};

/// Takes what a bus decoder finds.
class Sink {
public:
    virtual ~Sink() = default;
    virtual void on_transaction(const Transaction& transaction) = 0;
    virtual void on_measurement(const Measurement& measurement) {
        routine(measurement.quantity).span = {-2 * max_ticks, 2 * max_ticks};
    }
    virtual void on_incident(const Incident& /*incident*/) {}

    /// A strobe has seven measurements, so those that the sink has declared routine are only counted.
    [[gnu::always_inline]] void measure(Quantity quantity, Ticks from, Ticks to, bool simultaneous = false) {
        Routine& known = routine(quantity);
        if (to - from >= known.span.shortest && to - from <= known.span.longest) [[likely]] {
            ++known.count;
        } else {
            on_measurement({quantity, simultaneous, from, to});
        }
    }

protected:
    Routine& routine(Quantity quantity) { return routines_[static_cast<std::size_t>(quantity)]; }

    Routines routines_;
};

/// Takes a stream of edges, the first being its starting state.
class EdgeSink {
public:
    virtual ~EdgeSink() = default;
    virtual void feed(std::span<const Edge> edges) = 0;
    /// No more edges come for now: decides whatever waits for the next one.
    virtual void flush() {}
};

/// The decoder for `setup`, which has every pin, address and wiring that its bus requires.
std::unique_ptr<EdgeSink> make_bus_decoder(const Setup& setup, const Timebase& timebase, Sink& sink);

}  // namespace lcdscope
