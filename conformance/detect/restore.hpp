#pragma once

#include <bitset>
#include <span>
#include <vector>

#include "conformance/controllers/controller.hpp"
#include "conformance/replay/priors.hpp"
#include "decoder/protocol/setup.hpp"

namespace lcdscope {

/// Guesses what the lines without a probe carried: data lines and RS by what makes most sense of each byte,
/// and R/W by the polls, whose answers follow the address counter.
class Restorer {
public:
    /// After a gap of `silence` the driver may have restarted, so the byte before says nothing of the next.
    Restorer(const std::vector<Pin>& missing, int data_lines, Ticks silence = max_ticks);

    /// Fills the guesses in, and leaves `known` as it is. Returns how many are done: all, or all but a last
    /// half byte, which belongs at the start of the next lot.
    std::size_t restore(std::span<Transaction> lot);

    /// How much likelier the traffic so far is a display's than noise, with the guesses paid for.
    Bits score() const { return score_; }
    /// Whether the bytes taken for polls answer as only a display does.
    bool has_polls() const;

private:
    struct Guess {
        Bits bits = 0;
        std::uint8_t value = 0;
        bool rs = false;
    };
    /// The best way to read the lot up to a strobe.
    struct Path {
        Bits bits = 0;
        /// The last byte; it has `length` strobes, or is a stray half if that is too few.
        Guess last;
        std::size_t length = 0;
    };

    Guess guess(std::span<const Transaction> strobes, const Guess& previous, bool slow) const;
    std::vector<Path> best_paths(std::span<const Transaction> lot) const;
    std::uint8_t likeliest_instruction(std::uint8_t seen) const;
    void take_byte(std::span<Transaction> strobes, Guess byte, const Guess* next);
    bool is_poll(std::uint8_t value, const Guess* next);

    std::size_t strobes_per_byte_;
    Ticks silence_;
    Ticks last_latch_ = 0;
    std::uint8_t open_bits_ = 0;
    bool rs_open_ = false;
    bool rw_open_ = false;
    Guess previous_;
    Bits score_ = 0;
    int repeats_ = 0;

    Controller model_;
    Byte old_address_;
    Byte busy_address_;
    bool write_due_ = false;
    std::bitset<128> answered_;
    std::size_t ready_polls_ = 0;
    std::size_t data_writes_ = 0;
};

}  // namespace lcdscope
