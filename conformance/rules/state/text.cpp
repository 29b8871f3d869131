// state.utf8 and state.cgram-text: runs of data bytes that were meant as something else.

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "captures/support/text.hpp"
#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

constexpr int rows_per_glyph = 8;
constexpr int cgram_rows = 64;

/// Two katakana or Cyrillic ROM codes can form valid UTF-8, so only characters that firmware is apt to
/// print are believed.
bool is_usual_character(char32_t c, Rom rom) {
    constexpr std::u32string_view latin =
        U"°µ±²³£¥§©®«»·½¼¿¡×÷ßäöüÄÖÜéèêëÉÈáàâåÁÀÅæÆãçÇñÑíìîïÍóòôõÓøØúùûÚąćęłńśźżčěřšžőűğış";
    const bool cyrillic_codes = rom == Rom::ws0010_ft10 && c >= 0xC0 && c < 0x200;
    if (latin.find(c) != std::u32string_view::npos) return !cyrillic_codes;
    const bool greek_or_cyrillic = (c >= 0x391 && c <= 0x3C9) || (c >= 0x401 && c <= 0x451);
    return greek_or_cyrillic || (c >= 0x2010 && c <= 0x27FF) || (c >= 0x3000 && c <= 0x9FFF) ||
           (c >= 0xFF61 && c <= 0xFF9F);
}

class TextRule final : public Rule {
public:
    using Rule::Rule;

    void on_step(const Step& step, Ledger& ledger) override {
        const Operation& op = step.operation;
        if (op.access == Access::status_read) return;
        const bool high = writes_text(step) && op.value >= 0x80;
        if (!high && !high_.bytes.empty()) end_high_run(ledger);
        if (high) high_.add(op);

        const bool row = step.effect.instruction == Instruction::write_data &&
                         step.effect.ram == Ram::cgram && !op.uncertain;
        const bool letter =
            row && op.value >= (modes_of(controller_).six_dots ? 0x40 : 0x20) && op.value < 0x7F;
        if (!letter && !letters_.bytes.empty()) end_letters(ledger);
        if (letter) letters_.add(op);
        if (clean_rows_ > 0 && (letter || !row)) judge_ninth_row(ledger);
        if (row && !letter) last_row_ = step;
        if (!letter) clean_rows_ = row ? std::min(clean_rows_ + 1, 2 * cgram_rows) : 0;
    }

    void conclude(const Ending& ending, Ledger& ledger) const override {
        // The capture may have ended in the middle of the next glyph.
        constexpr Duration finished = std::chrono::milliseconds{1};
        if (subject_.timebase().duration(ending.time - last_row_.operation.latch) >= finished)
            judge_ninth_row(ledger);
        judge_utf8(ledger);
        judge_letters(ledger);
    }

private:
    struct Run {
        std::string bytes;
        Ticks from = 0;
        Ticks first_latch = 0;

        void add(const Operation& op) {
            constexpr std::size_t most = 120;
            if (bytes.empty()) *this = {"", op.start, op.latch};
            if (bytes.size() < most) bytes += static_cast<char>(op.value);
        }
    };

    void end_high_run(Ledger& ledger) {
        judge_utf8(ledger);
        high_.bytes.clear();
    }

    void end_letters(Ledger& ledger) {
        judge_letters(ledger);
        letters_.bytes.clear();
        clean_rows_ = 0;
    }

    void judge_utf8(Ledger& ledger) const {
        if (high_.bytes.size() < 2) return;
        const Rom rom = controller_.rom;
        const std::u32string characters = from_utf8(high_.bytes);
        if (!std::ranges::all_of(characters, [&](char32_t c) { return is_usual_character(c, rom); })) return;
        Finding* const finding = ledger.raise("state.utf8", high_.first_latch);
        if (finding == nullptr) return;
        const std::string character = to_utf8(characters[0]);
        const std::vector<unsigned char> bytes(character.begin(), character.end());
        finding->from = high_.from;
        finding->message = "UTF-8 sent to the display in {n} place{s}";
        finding->detail = fmt::format("0x{:02X} is '{}' in UTF-8, but shows as {} characters of ROM {}",
                                      fmt::join(bytes, " 0x"), character, bytes.size(), rom_name(rom));
        const auto code = rom_code(rom, characters[0]);
        finding->fix =
            code ? fmt::format("send 0x{:02X} for '{}'", *code, character)
                 : fmt::format("ROM {} has no '{}': define a custom glyph for it", rom_name(rom), character);
    }

    // One more byte after whole glyphs, which is the code of one of them.
    void judge_ninth_row(Ledger& ledger) const {
        const std::uint8_t code = last_row_.operation.value;
        const Byte glyph = glyph_of(controller_, code);
        const bool ninth =
            clean_rows_ > rows_per_glyph && clean_rows_ % rows_per_glyph == 1 && letters_.bytes.size() <= 1 &&
            last_row_.effect.address.value_or(1) % rows_per_glyph == 0 && !controller_.tall_font;
        if (!ninth || !glyph || !controller_.cgram[*glyph + rows_per_glyph - 1]) return;
        Finding* const finding = ledger.raise("state.cgram-text", last_row_.operation.latch, 1);
        if (finding == nullptr) return;
        finding->from = last_row_.operation.start;
        finding->message = "a glyph's code goes into CGRAM in {n} place{s}";
        finding->detail = fmt::format(
            "0x{:02X} follows a glyph's eight rows with no DDRAM address between; it is not "
            "shown, and overwrites a row of the next glyph",
            code);
    }

    // A glyph's rows may carry junk in their unused bits. Text is believed where it follows a glyph that has
    // none, or reads like words.
    void judge_letters(Ledger& ledger) const {
        const std::string& text = letters_.bytes;
        const auto lower_case_letters =
            std::ranges::count_if(text, [](char c) { return c >= 'a' && c <= 'z'; });
        const bool after_glyph = clean_rows_ >= 7 && (text.size() > 1 || (!text.empty() && text[0] >= '0'));
        const bool shape =
            text.size() % 8 == 0 && std::set(text.begin(), text.end()).size() * 2 <= text.size();
        const bool words = lower_case_letters >= 3 && std::ranges::min(text) < 0x60;
        Finding* const finding = (after_glyph || words) && !shape
                                     ? ledger.raise("state.cgram-text", letters_.first_latch)
                                     : nullptr;
        if (finding == nullptr) return;
        finding->from = letters_.from;
        finding->message = "text goes into CGRAM in {n} place{s}";
        finding->detail = fmt::format(
            "\"{}\" was sent while the address counter still pointed there; it overwrites glyphs and is not "
            "shown",
            text);
    }

    Run high_;
    Run letters_;
    int clean_rows_ = 0;
    Step last_row_;
};

}  // namespace

std::unique_ptr<Rule> make_text_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    return std::make_unique<TextRule>(context);
}

}  // namespace lcdscope
