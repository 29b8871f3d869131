#include "decoder/detect/slip.hpp"

#include <algorithm>

namespace lcdscope {
namespace {

using Nibbles = std::span<const Transaction>;

bool same_access(const Transaction& a, const Transaction& b) { return a.rs == b.rs && a.read == b.read; }
bool is_text(const Transaction& a, const Transaction& b) { return same_access(a, b) && a.rs && !a.read; }
std::uint8_t joined(const Transaction& high, const Transaction& low) {
    return (high.data & 0xF0) | low.data >> 4;
}

/// How likely nibbles[i] and nibbles[low] are as one byte.
Bits content_bits(Nibbles nibbles, std::size_t i, std::size_t low) {
    constexpr Bits impossible = -20;
    constexpr Bits glyph_row = 1;
    if (!same_access(nibbles[i], nibbles[low])) return impossible;
    if (nibbles[i].read) return 0;
    const std::uint8_t value = joined(nibbles[i], nibbles[low]);
    if (!nibbles[i].rs) return instruction_bits(value);
    const bool follows_text = i >= 2 && is_text(nibbles[i - 2], nibbles[i - 1]);
    const std::uint8_t previous = follows_text ? joined(nibbles[i - 2], nibbles[i - 1]) : 0;
    if (value < 0x20 && previous < 0x20) return glyph_row;
    const TextBits bits = text_bits(previous, value);
    return (bits.as_words + bits.as_symbols) / 2;
}

bool partner_went_missing(Nibbles nibbles, std::size_t strobe) {
    if (strobe < 3 || strobe + 1 >= nibbles.size()) return false;
    const Ticks byte_period = nibbles[strobe - 1].latch - nibbles[strobe - 3].latch;
    const Ticks hole = nibbles[strobe + 1].latch - nibbles[strobe - 1].latch;
    return hole > byte_period + byte_period / 4 && hole / 3 < byte_period;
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
        if (first + i == slip.strobe && slip.partner_missing && nibbles[slip.strobe].rs)
            text.emplace_back('?');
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

Bits rhythm_bits(Nibbles nibbles, std::size_t i) {
    if (i == 0 || i + 2 >= nibbles.size()) return 0;
    const Ticks within = nibbles[i + 1].latch - nibbles[i].latch;
    const auto [shorter, longer] =
        std::minmax({nibbles[i].latch - nibbles[i - 1].latch, nibbles[i + 2].latch - nibbles[i + 1].latch});
    if (within < shorter - shorter / 128) return within < shorter / 2 ? 3 : 1;
    if (longer < within - within / 128) return longer < within / 2 ? -3 : -1;
    return 0;
}

Slip find_slip(Nibbles nibbles, float rhythm_trust, std::size_t latest) {
    // Going back from the end, `gain` is the most that the other pairing can win from this byte on. It may
    // stop early, since a second slip puts the halves right again.
    Slip best{.strobe = std::min(latest, nibbles.size() - 1) & ~std::size_t{1}, .gain = -1e9F};
    Bits gain = 0;
    Bits rhythm = 0;
    for (std::size_t at = (nibbles.size() + 1) & ~std::size_t{1}; at >= 2;) {
        at -= 2;
        const bool has_own = at + 1 < nibbles.size();
        const bool has_other = at + 2 < nibbles.size();
        const Bits beat = rhythm_trust * (rhythm_bits(nibbles, at + 1) - rhythm_bits(nibbles, at));
        const Bits other = has_other ? content_bits(nibbles, at + 1, at + 2) : 0;
        if (gain < 0 && at < latest) gain = rhythm = 0;
        gain += other - (has_own ? content_bits(nibbles, at, at + 1) : 0) + beat;
        rhythm += beat;
        if (at > latest) continue;
        if (gain > best.gain) best = {at, false, gain, rhythm};
        // Or the stray strobe fell between the halves of this byte.
        const Bits around =
            has_other ? gain - other + content_bits(nibbles, at, at + 2) - std::max<Bits>(beat, 0) - 1
                      : best.gain;
        if (around > best.gain) best = {at + 1, false, around, rhythm};
    }
    best.partner_missing = best.strobe % 2 == 0 && partner_went_missing(nibbles, best.strobe);
    best.meant = meant_text(nibbles, best);
    return best;
}

}  // namespace lcdscope
