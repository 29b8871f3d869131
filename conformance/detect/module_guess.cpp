#include "conformance/detect/module_guess.hpp"

#include <fmt/format.h>

#include "conformance/controllers/family.hpp"
#include "conformance/replay/assembler.hpp"

namespace lcdscope {
namespace {

/// Finds the longest that the busy flag stays set after a Clear Display before it falls.
class ClearTimer final : public Sink, private OperationSink {
public:
    explicit ClearTimer(int data_lines) : assembler_(Dialect::winstar, data_lines, *this) {}

    void on_transaction(const Transaction& t) override {
        if (t.chip == 0) assembler_.take(t);
    }

    Ticks longest = 0;

private:
    void on_paired(const Transaction& /*transaction*/, const Pairing& /*before*/,
                   const std::optional<Operation>& op) override {
        if (!op || op->known != 0xFF) return;
        if (op->access != Access::status_read) {
            cleared_ = op->access == Access::instruction && op->value == opcode::clear_display
                           ? std::optional(op->latch)
                           : std::nullopt;
            busy_for_ = 0;
        } else if (cleared_ && op->value >= opcode::busy_flag) {
            busy_for_ = op->first_latch - *cleared_;
        } else {
            longest = std::max(longest, busy_for_);
        }
    }

    Assembler assembler_;
    std::optional<Ticks> cleared_;
    Ticks busy_for_ = 0;
};

bool clears_too_slowly(const Profile& hd44780, const Setup& setup, std::span<const Edge> stretch,
                       const Timebase& timebase) {
    if (!setup.pins.has(Pin::rw) && !setup.pins.has(Pin::rd)) return false;
    ClearTimer timer(bus_info(setup.bus).data_lines);
    make_bus_decoder(setup, timebase, timer)->feed(stretch);
    const ExecutionTime& clear = hd44780.execution.clear;
    // Twice its slowest time is beyond any HD44780, and well short of a WS0010.
    return timebase.duration(timer.longest) > 2 * clear.slowest.value_or(clear.typical).value;
}

ModuleGuess guessed(const FamilyInfo& family, std::string_view evidence) {
    return {load_profile(std::string(family.id)), std::string(family.assumed_timing),
            fmt::format("module {}, from {} (--module overrides)", family.id, evidence)};
}

/// A bus that several families have says less than one that is a family's alone.
std::string_view serial_evidence(const FamilyInfo& family, const Setup& setup) {
    if (family.known_by_plain_start_up) return family.evidence;
    return family.addresses.empty() || !setup.address ? "its serial frames"
                                                      : "its I²C address and instructions";
}

}  // namespace

ModuleGuess infer_module(Fit fit, std::span<const Edge> stretch, const Timebase& timebase) {
    const Family spoken = fit.speaker;
    claim_by_bus(fit);
    const FamilyInfo& family = family_info(fit.speaker);
    if (bus_info(fit.setup.bus).data_lines == 0) return guessed(family, serial_evidence(family, fit.setup));
    if (fit.speaker != spoken) return guessed(family, "the 8080 bus, which an HD44780 lacks");
    if (!family.evidence.empty()) return guessed(family, family.evidence);
    const auto usual = load_profile(std::string(family.id));
    if (!clears_too_slowly(*usual, fit.setup, stretch, timebase)) return {usual};
    return guessed(**std::ranges::find_if(all_families(), &FamilyInfo::clears_slowly),
                   "how long it stays busy after Clear");
}

}  // namespace lcdscope
