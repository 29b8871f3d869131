// These figures are estimates of what drivers send. They rank readings of a capture and never judge one.

#include "conformance/replay/priors.hpp"

#include <array>
#include <atomic>
#include <bit>
#include <cctype>
#include <cmath>
#include <vector>

#include "captures/support/embedded.hpp"

namespace lcdscope {

std::span<const EmbeddedFile> phrase_files();

namespace {

struct CodeShare {
    std::uint8_t first;
    std::uint8_t last;
    std::uint8_t stride;
    float share;
};

/// Later rows override earlier ones.
constexpr auto instruction_shares = std::to_array<CodeShare>({
    {0x00, 0xFF, 1, 0.0001F},
    // Set DDRAM Address: any valid cell, the usual columns, the starts of rows.
    {0x80, 0xA7, 1, 0.001F},
    {0xC0, 0xE7, 1, 0.001F},
    {0x80, 0x8F, 1, 0.003F},
    {0xC0, 0xCF, 1, 0.003F},
    {0xA8, 0xB3, 1, 0.0003F},
    {0xE8, 0xF3, 1, 0.0003F},
    {0x90, 0xD0, 0x40, 0.012F},
    {0xA0, 0xE0, 0x40, 0.012F},
    {0x94, 0xD4, 0x40, 0.035F},
    {0x80, 0xC0, 0x40, 0.12F},
    // Set CGRAM Address, and the SSD1311's extended commands.
    {0x48, 0x78, 8, 0.004F},
    {0x40, 0x40, 1, 0.015F},
    {0x41, 0x41, 1, 0.001F},
    {0x71, 0x72, 1, 0.002F},
    {0x79, 0x79, 1, 0.002F},
    // Function Set.
    {0x20, 0x3F, 1, 0.0004F},
    {0x32, 0x33, 1, 0.001F},
    {0x2A, 0x2A, 1, 0.005F},
    {0x29, 0x39, 0x10, 0.002F},
    {0x20, 0x30, 0x10, 0.015F},
    {0x28, 0x38, 0x10, 0.05F},
    // Shifts, and the WS0010's mode and power.
    {0x10, 0x14, 4, 0.003F},
    {0x18, 0x1C, 4, 0.01F},
    {0x13, 0x1F, 0x0C, 0.001F},
    {0x17, 0x17, 1, 0.003F},
    // Display Control, Entry Mode, Home, Clear.
    {0x03, 0x0B, 1, 0.0006F},
    {0x04, 0x07, 3, 0.002F},
    {0x0D, 0x0F, 1, 0.007F},
    {0x08, 0x08, 1, 0.025F},
    {0x0C, 0x0C, 1, 0.07F},
    {0x06, 0x06, 1, 0.06F},
    {0x02, 0x02, 1, 0.015F},
    {0x01, 0x01, 1, 0.1F},
});

enum CharacterKind : std::uint8_t {
    lower,
    upper,
    digit,
    space,
    punctuation,
    glyph,
    symbol,
    national,
    unprintable,
    kinds
};

CharacterKind kind_of(unsigned code) {
    if (code < 8) return glyph;
    if (code == 0xDF || code == 0xFF) return symbol;
    if (code > 0xA0) return national;
    if (code < 0x20 || code > 0x7E) return unprintable;
    if (code == ' ') return space;
    if (code >= 'a' && code <= 'z') return lower;
    if (code >= 'A' && code <= 'Z') return upper;
    return code >= '0' && code <= '9' ? digit : punctuation;
}

/// The chance of one particular character, knowing only its kind and that of the one before.
float chance_by_kind(CharacterKind previous, CharacterKind kind) {
    constexpr std::array<float, kinds> share{0.34F, 0.22F, 0.16F, 0.15F, 0.09F, 0.02F, 0.006F, 0.01F, 0.004F};
    constexpr std::array<float, kinds> size{26, 26, 10, 1, 32, 8, 2, 93, 58};
    const float persistence = previous == unprintable ? 0.1F : previous == national ? 0.5F : 0.35F;
    return ((1 - persistence) * share[kind] + (kind == previous ? persistence : 0)) / size[kind];
}

Bits against_noise(float chance) { return std::log2(chance * 256); }

/// Letter pairs, counted over phrases of the kind that displays show, as written and in capitals.
class TextModel {
public:
    TextModel() {
        const std::string_view phrases = embedded(phrase_files(), "phrases.txt");
        std::uint8_t previous = 0;
        for (const char c : phrases) {
            const std::uint8_t code = c == '\n' ? 0 : c & 0x7F;
            if (code != 0) {
                count(previous, code, 1);
                count(std::toupper(previous), std::toupper(code), 0.3F);
            }
            previous = code;
        }
    }

    TextBits bits(unsigned previous, unsigned code) const {
        const float by_kind = chance_by_kind(kind_of(previous == 0 ? ' ' : previous), kind_of(code));
        // Test patterns count up through the codes; bars and padding repeat one.
        const float pattern = previous != 0 && (code == previous + 1 || code == previous) ? 0.02F : 0;
        float as_words = 0.3F * by_kind + pattern;
        if (code < ascii) as_words += 0.16F * singles_[code] / total_;
        if (code < ascii && previous < ascii) {
            const float seen =
                pairs_[pooled(previous) * ascii + pooled(code)] / (pooled(code) == '0' ? 10.0F : 1.0F);
            as_words += 0.5F * (seen + 4 * by_kind) / (leading_[pooled(previous)] + 4);
        }
        return {against_noise(as_words), against_noise(0.96F * by_kind + pattern)};
    }

private:
    static constexpr std::size_t ascii = 128;

    /// What may follow one digit may follow any.
    static unsigned pooled(unsigned code) { return kind_of(code) == digit ? '0' : code; }

    void count(unsigned previous, unsigned code, float weight) {
        pairs_[pooled(previous) * ascii + pooled(code)] += weight;
        leading_[pooled(previous)] += weight;
        singles_[code] += weight;
        total_ += weight;
    }

    std::vector<float> pairs_ = std::vector<float>(ascii * ascii);
    std::array<float, ascii> leading_{};
    std::array<float, ascii> singles_{};
    float total_ = 0;
};

}  // namespace

Bits instruction_bits(std::uint8_t code) {
    static const auto table = [] {
        std::array<Bits, 256> bits{};
        for (const CodeShare& row : instruction_shares) {
            const Bits value = against_noise(row.share);
            for (unsigned c = row.first; c <= row.last; c += row.stride) bits[c] = value;
        }
        return bits;
    }();
    return table[code];
}

TextBits text_bits(std::uint8_t previous, std::uint8_t code) {
    // A search asks for the same few pairs over and over. Threads that race store the same value.
    static std::array<std::atomic<std::uint64_t>, 0x10000> known;
    std::atomic<std::uint64_t>& slot = known[previous << 8 | code];
    if (const std::uint64_t bits = slot.load(std::memory_order_relaxed)) return std::bit_cast<TextBits>(bits);
    static const TextModel model;
    const TextBits bits = model.bits(previous, code);
    slot.store(std::bit_cast<std::uint64_t>(bits), std::memory_order_relaxed);
    return bits;
}

}  // namespace lcdscope
