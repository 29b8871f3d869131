#pragma once

// What tells the chatter of a rising supply, and the hum on floating pins, from a driver's strobes. It goes
// by their shape, since what a faulty driver sends can be just as senseless. Only the segmenter and the
// search for the bus need it.

#include <array>
#include <span>

#include "captures/stream/source.hpp"
#include "decoder/protocol/transaction.hpp"

namespace lcdscope {

/// Its start was not seen, or RS or R/W moved during it.
inline bool is_ragged(const Transaction& t) { return t.partial || t.address_changed > t.start; }

/// Learns what the driver's strobes look like.
class StrobeShapes {
public:
    explicit StrobeShapes(const Timebase& timebase);

    /// Whether it is just like the driver's others. This is all that most strobes need.
    bool is_usual(const Transaction& t) const {
        return alike(t.latch - t.start, usual_[t.read ? 1 : 0]) && !t.partial;
    }
    bool alike(Ticks width, Ticks other) const { return std::abs(width - other) <= other / 4 + sample_; }
    /// Whether a driver has been heard at all.
    bool knows_driver() const { return usual_[0] >= 0; }

    /// Takes each strobe that is not yet known to be the driver's. Returns whether it completes a run that no
    /// chatter makes.
    bool proves_driver(const Transaction& t, const Transaction& before);
    /// The last of `strobes` is known to be the driver's, and so are the clean ones that lead up to it.
    void learn(std::span<const Transaction> strobes);

    /// How many strobes at the end of `before` are chatter. `start_up` follows them, and is the driver's.
    std::size_t chatter_in(std::span<const Transaction> before, std::span<const Transaction> start_up) const;
    bool is_odd(const Transaction& t, std::span<const Transaction> start_up) const;

private:
    bool is_impossible_data(std::span<const Transaction> burst) const;
    bool is_stray_burst(std::span<const Transaction> burst, std::span<const Transaction> start_up) const;

    static constexpr Ticks unknown = -max_ticks;

    Ticks sample_;
    Ticks burst_;
    Ticks silence_;
    Ticks orderly_pace_;
    /// The widths of a write and of a read: the driver's, and the latest.
    std::array<Ticks, 2> usual_{unknown, unknown};
    std::array<Ticks, 2> latest_{unknown, unknown};
    /// The widths of the driver's strobes vary this much, as they do under interrupts or an operating system.
    Ticks narrowest_ = max_ticks;
    Ticks widest_ = unknown;
    Ticks before_last_ = -max_ticks;
    /// The end of the burst that a ragged strobe began.
    Ticks wary_until_ = -max_ticks;
    /// Strobes in a row that are like the driver's, like each other, and merely orderly.
    int familiar_ = 0;
    int steady_ = 0;
    int orderly_ = 0;
    int data_changes_ = 0;
};

/// Before the pins are known: how many edges open the capture as the chatter of a rising supply does, with a
/// short burst on several lines at once and then a silence.
std::size_t opening_chatter(std::span<const Edge> edges, const Timebase& timebase);

}  // namespace lcdscope
