// state.control-code and state.encoding: single codes that were meant as something else.

#include <fmt/format.h>

#include <algorithm>
#include <bitset>
#include <utility>

#include "captures/support/text.hpp"
#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

constexpr std::size_t glyph_codes = 16;

struct PageCode {
    const char* page;
    std::uint8_t code;
    char32_t character;
};

/// Latin-1 has the codes of Unicode. These are the usual characters of the one other page that editors save.
constexpr auto dos_codes = std::to_array<PageCode>({
    {"code page 437", 0xF8, U'°'},
    {"code page 437", 0xE6, U'µ'},
    {"code page 437", 0x84, U'ä'},
    {"code page 437", 0x94, U'ö'},
    {"code page 437", 0x81, U'ü'},
    {"code page 437", 0x82, U'é'},
});

bool is_lower_case(char32_t c) { return c >= 'a' && c <= 'z'; }
bool is_ascii_letter(char32_t c) { return c < 0x80 && is_lower_case(c | 0x20); }
bool is_digit_or_space(char32_t c) { return (c >= '0' && c <= '9') || c == ' '; }

/// Whether the character belongs between these two, as the ROM's own for that code would not.
bool fits_between(char32_t character, std::uint8_t before, std::uint8_t after) {
    if (character == U'°')
        return is_digit_or_space(before) && (after == 'C' || after == 'F' || (before != ' ' && after <= ' '));
    if (character == U'µ') return is_digit_or_space(before) && is_ascii_letter(after);
    const bool letter = character >= U'À' && character != U'×' && character != U'÷';
    return letter && character <= U'ÿ' && is_ascii_letter(before) && is_lower_case(after);
}

class CodesRule final : public Rule {
public:
    using Rule::Rule;

    void on_step(const Step& step, Ledger& ledger) override {
        if (step.operation.access == Access::status_read) return;
        const bool text = writes_text(step);
        const std::uint8_t code = text ? step.operation.value : 0;
        // Nearly all text is plain ASCII.
        if (text && code >= ' ' && code < 0x80 && last_ >= ' ' && last_ < 0x80) [[likely]] {
            before_last_ = std::exchange(last_, code);
            return;
        }
        if (last_ >= 0x80 && before_last_ < 0x80 && code < 0x80) judge_encoding(code, ledger);
        if (text && code < glyph_codes) note_glyph_code(step);
        if (step.effect.instruction == Instruction::function_set) set_up_ = true;
        if (step.effect.instruction == Instruction::clear) initialised_ |= set_up_;
        if (step.effect.ram == Ram::cgram && step.effect.instruction == Instruction::write_data &&
            !step.effect.address)
            glyphs_unplaced_ = true;
        before_last_ = std::exchange(last_, code);
        last_latch_ = step.operation.latch;
        last_was_text_ = text;
    }

    void conclude(const Ending& ending, Ledger& ledger) const override {
        if (last_ >= 0x80 && before_last_ < 0x80) judge_encoding(0, ledger);
        for (std::uint8_t code = 0; code < glyph_codes && !glyphs_unplaced_; ++code) {
            const Use& use = uses_[code];
            // Unless the capture shows the firmware's start, it may have defined the glyph earlier.
            const bool line_end = (code == '\r' || code == '\n') && line_ends_;
            if (use.sent && (initialised_ || line_end) && is_undefined(code) &&
                is_on_glass(use, ending.screen))
                return raise_control_code(code, ledger);
        }
    }

private:
    struct Use {
        Occurrences sent;
        std::bitset<128> addresses;
    };

    void note_glyph_code(const Step& step) {
        const std::uint8_t code = step.operation.value;
        line_ends_ |= last_ == '\r' && code == '\n';
        // A test pattern counts through the codes, whatever they show.
        if (last_was_text_ && code == last_ + 1) {
            uses_[last_].sent.count -= std::min<std::uint64_t>(uses_[last_].sent.count, 1);
            return;
        }
        Use& use = uses_[code];
        use.sent.add(step.operation.latch);
        if (step.effect.address) use.addresses.set(*step.effect.address);
    }

    bool is_undefined(std::uint8_t code) const {
        const Byte glyph = glyph_of(controller_, code);
        return glyph && std::ranges::none_of(std::span(controller_.cgram).subspan(*glyph, 8),
                                             [](const Byte& line) { return line.has_value(); });
    }

    bool is_on_glass(const Use& use, const Screen& screen) const {
        return std::ranges::any_of(screen.cells, [&](const Cell& cell) {
            return cell.chip == chip_ && cell.address && use.addresses[*cell.address];
        });
    }

    void raise_control_code(std::uint8_t code, Ledger& ledger) const {
        const bool line_end = code == '\r' || code == '\n';
        const bool both = line_end && line_ends_;
        Occurrences sent = uses_[code].sent;
        if (both) sent.first = uses_['\r'].sent.first;
        Finding* const finding = &ledger.raise_all("state.control-code", sent);
        const std::string name = both           ? "CR and LF"
                                 : code == '\r' ? "CR"
                                 : code == '\n' ? "LF"
                                 : code == '\t' ? "a tab"
                                                : fmt::format("the code 0x{:02X}", code);
        finding->message = fmt::format("{} {} sent as text{{times}}", name, both ? "are" : "is");
        finding->detail =
            "the display has no control codes: it shows a custom glyph, and this one was never defined";
        finding->fix = line_end    ? "use print and not println, and set the address to start a new row"
                       : code == 0 ? "stop before the string's terminating zero, or define glyph 0"
                                   : fmt::format("leave the code out, or define glyph {}", code % 8);
    }

    void judge_encoding(std::uint8_t after, Ledger& ledger) const {
        const Rom rom = controller_.rom;
        const char32_t shown = rom_character(rom, last_);
        // Some ROMs have letters with descenders up there.
        if (is_ascii_letter(shown)) return;
        const auto dos = std::ranges::find(dos_codes, last_, &PageCode::code);
        for (const PageCode& meant :
             {PageCode{"Latin-1", last_, last_}, dos != dos_codes.end() ? *dos : PageCode{}}) {
            if (meant.character < U'°' || !fits_between(meant.character, before_last_, after)) continue;
            const std::optional<std::uint8_t> own = rom_code(rom, meant.character);
            if (!own || *own == last_ || fits_between(shown, before_last_, after)) continue;
            Finding* const finding = ledger.raise("state.encoding", last_latch_);
            if (finding == nullptr) return;
            finding->message = fmt::format("{} is sent to the display in {{n}} place{{s}}", meant.page);
            finding->detail =
                fmt::format("0x{:02X} is '{}' there, but {} in ROM {}", last_, to_utf8(meant.character),
                            shown > ' ' ? "'" + to_utf8(shown) + "'" : "something else", rom_name(rom));
            finding->fix = fmt::format("send 0x{:02X} for '{}'", *own, to_utf8(meant.character));
            return;
        }
    }

    /// The last two characters; 0 for anything else.
    std::uint8_t last_ = 0;
    std::uint8_t before_last_ = 0;
    bool last_was_text_ = false;
    Ticks last_latch_ = 0;
    std::array<Use, glyph_codes> uses_;
    bool line_ends_ = false;
    bool set_up_ = false;
    bool initialised_ = false;
    bool glyphs_unplaced_ = false;
};

}  // namespace

std::unique_ptr<Rule> make_codes_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    return std::make_unique<CodesRule>(context);
}

}  // namespace lcdscope
