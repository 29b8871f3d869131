#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "decoder/protocol/pairing.hpp"
#include "decoder/protocol/setup.hpp"

namespace lcdscope {

/// Lines of a parallel bus that are crossed, or one that is dead.
struct Miswiring {
    /// DB0 to DB7, RS, R/W.
    static constexpr int lines = 10;
    static constexpr Pin pin_of(int line) {
        return line < 8 ? data_pin(line) : line == 8 ? Pin::rs : Pin::rw;
    }

    /// The line on which each line's signal was captured.
    std::array<int, lines> found_on{0, 1, 2, 3, 4, 5, 6, 7, 8, 9};
    std::optional<int> stuck;
    bool stuck_high = false;
};

/// The fault that makes far better sense of the first transactions of a capture, if there is one.
std::optional<Miswiring> find_miswiring(std::span<const Transaction> transactions, const Setup& setup,
                                        Dialect dialect);

/// The transactions as the driver sent them. What a dead line carried is the likeliest guess.
std::vector<Transaction> mend(std::span<const Transaction> transactions, const Miswiring& fault,
                              int data_lines, Dialect dialect);

}  // namespace lcdscope
