#include "conformance/detect/slip.hpp"

#include <algorithm>

namespace lcdscope {
namespace {

using Nibbles = std::span<const Transaction>;

bool same_access(const Transaction& a, const Transaction& b) { return a.rs == b.rs && a.read == b.read; }
bool is_text(const Transaction& a, const Transaction& b) { return same_access(a, b) && a.rs && !a.read; }
std::uint8_t joined(const Transaction& high, const Transaction& low) {
    return (high.data & 0xF0) | low.data >> 4;
}

/// A byte must be this likely for the other pairing to count as making sense, not just as the lesser noise.
constexpr Bits least_sense = 0.5F;

/// How likely nibbles[i] and nibbles[low] are as one byte, after the byte that ends just before `after`.
Bits content_bits(Nibbles nibbles, std::size_t i, std::size_t low, std::size_t after) {
    if (low >= nibbles.size()) return 0;
    constexpr Bits impossible = -20;
    constexpr Bits glyph_row = 1;
    if (!same_access(nibbles[i], nibbles[low])) return impossible;
    if (nibbles[i].read) return least_sense;
    const std::uint8_t value = joined(nibbles[i], nibbles[low]);
    if (!nibbles[i].rs) return instruction_bits(value);
    const bool follows_text = after >= 2 && is_text(nibbles[after - 2], nibbles[after - 1]);
    const std::uint8_t previous = follows_text ? joined(nibbles[after - 2], nibbles[after - 1]) : 0;
    if (value < 0x20 && previous < 0x20) return glyph_row;
    const TextBits bits = text_bits(previous, value);
    return (bits.as_words + bits.as_symbols) / 2;
}

/// The bytes from the start of the text that the slip fell in to the end of the text after it.
std::vector<std::optional<std::uint8_t>> meant_text(Nibbles nibbles, const Slip& slip) {
    constexpr std::size_t most_before = 40;
    constexpr std::size_t most = 48;
    std::size_t first = slip.strobe & ~std::size_t{1};
    while (first >= 2 && slip.strobe - first < most_before && is_text(nibbles[first - 2], nibbles[first - 1]))
        first -= 2;
    std::vector<Transaction> kept(nibbles.begin() + static_cast<std::ptrdiff_t>(first), nibbles.end());
    kept.erase(kept.begin() + static_cast<std::ptrdiff_t>(slip.strobe - first));
    std::vector<std::optional<std::uint8_t>> text;
    for (std::size_t i = 0; i + 1 < kept.size() && text.size() < most && same_access(kept[i], kept[i + 1]);
         i += 2) {
        if (is_text(kept[i], kept[i + 1])) {
            text.emplace_back(joined(kept[i], kept[i + 1]));
        } else if (!kept[i].read && !text.empty() && text.back()) {
            text.emplace_back();
        }
    }
    if (!text.empty() && !text.back()) text.pop_back();
    return text;
}

}  // namespace

Slip find_slip(Nibbles nibbles, float rhythm_trust, std::size_t latest) {
    // Going back from the end, `tail` is the most that the other pairing can win after this byte. It may
    // stop early, since a second slip puts the halves right again.
    Slip best{.strobe = std::min(latest, nibbles.size() - 1) & ~std::size_t{1}, .gain = -1e9F};
    Slip tail;
    for (std::size_t at = (nibbles.size() + 1) & ~std::size_t{1}; at >= 2;) {
        at -= 2;
        if (tail.gain < 0 && at < latest) tail = {};
        const Bits own = content_bits(nibbles, at, at + 1, at);
        const Bits beat = rhythm_trust * (rhythm_bits(nibbles, at + 1) - rhythm_bits(nibbles, at));
        const auto with = [&](std::size_t strobe, Bits byte, Bits rhythm) {
            return Slip{strobe, tail.gain + byte - own + rhythm, tail.rhythm + rhythm,
                        tail.sense + byte - least_sense};
        };
        // The stray strobe is the first of this byte, or fell between its halves.
        const Slip first = with(at, content_bits(nibbles, at + 1, at + 2, at), beat);
        const Slip between = with(at + 1, content_bits(nibbles, at, at + 2, at), std::min<Bits>(beat, 0) - 1);
        if (at <= latest && first.gain > best.gain) best = first;
        if (at <= latest && at + 2 < nibbles.size() && between.gain > best.gain) best = between;
        tail = with(at, content_bits(nibbles, at + 1, at + 2, at + 1), beat);
    }
    best.meant = meant_text(nibbles, best);
    return best;
}

}  // namespace lcdscope
