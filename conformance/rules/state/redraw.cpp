// state.flicker and state.display-off: text that is written but hardly, or never, seen.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

/// Clears this close together, this many times running, are a loop and not a change of page.
constexpr Duration flicker_period = std::chrono::milliseconds{250};
constexpr int flicker_passes = 3;
/// A driver may blank the display while it draws. This long afterwards, it has forgotten to switch it on.
constexpr Duration forgotten_after = std::chrono::milliseconds{100};

class RedrawRule final : public Rule {
public:
    using Rule::Rule;

    void on_step(const Step& step, Ledger& ledger) override {
        if (step.effect.instruction == Instruction::clear) on_clear(step.operation.latch, ledger);
        const bool lit = is_lit(controller_);
        if (lit) unseen_ = {};
        was_lit_ |= lit && controller_.shown.display;
        if (!writes_text(step) || step.operation.value == ' ') return;
        if (!lit) unseen_.add(step.operation.latch);
        last_text_ = step.operation.latch;
        if (!step.effect.address) return;
        ++written_;
        rewritten_ += previous_page_[*step.effect.address] == step.operation.value ? 1 : 0;
        page_[*step.effect.address] = step.operation.value;
    }

    void conclude(const Ending& ending, Ledger& ledger) const override {
        const bool forgotten = ending.time - last_text_ >= subject_.timebase().ticks(forgotten_after);
        if (!unseen_ || (was_lit_ && !forgotten)) return;
        Finding* const finding = &ledger.raise_all("state.display-off", unseen_);
        finding->message = "{n} character{s} written to a display that is never switched on afterwards";
        finding->detail = "the D bit of Display Control is 0";
        if (!controller_.display_on) return;
        const Advice advice = subject_.family().dark_advice(controller_).value();
        finding->detail = advice.detail;
        finding->fix = advice.fix;
    }

private:
    void on_clear(Ticks now, Ledger& ledger) {
        const bool soon = cleared_ && now - *cleared_ < subject_.timebase().ticks(flicker_period);
        const bool same_page = written_ > 0 && rewritten_ * 2 >= written_;
        passes_ = soon && same_page ? std::min(passes_ + 1, flicker_passes + 1) : 0;
        if (passes_ == 1) loop_start_ = *cleared_;
        Finding* const finding = passes_ < flicker_passes ? nullptr
                                 : passes_ > flicker_passes
                                     ? ledger.raise("state.flicker", now)
                                     : &ledger.raise_all("state.flicker", {loop_start_, now, flicker_passes});
        if (finding != nullptr) {
            finding->to = now;
            finding->message = "the same text is cleared and rewritten {n} times";
            finding->detail = fmt::format(
                "a Clear comes every {}, so the last characters are lit for only part of the time",
                subject_.between(*cleared_, now));
        }
        cleared_ = now;
        previous_page_ = std::exchange(page_, {});
        written_ = rewritten_ = 0;
    }

    std::array<Byte, 128> page_{};
    std::array<Byte, 128> previous_page_{};
    std::uint64_t written_ = 0;
    std::uint64_t rewritten_ = 0;
    std::optional<Ticks> cleared_;
    Ticks loop_start_ = 0;
    int passes_ = 0;

    Occurrences unseen_;
    Ticks last_text_ = 0;
    bool was_lit_ = false;
};

}  // namespace

std::unique_ptr<Rule> make_redraw_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    return std::make_unique<RedrawRule>(context);
}

}  // namespace lcdscope
