#include "conformance/detect/module_guess.hpp"

#include <fmt/format.h>

#include "conformance/detect/assembler.hpp"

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
            cleared_ = op->access == Access::instruction && op->value == 0x01 ? std::optional(op->latch)
                                                                              : std::nullopt;
            busy_for_ = 0;
        } else if (cleared_ && op->value >= 0x80) {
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
    return timebase.duration(timer.longest) > 2 * clear.slowest.value_or(clear.typical).value;
}

ModuleGuess guessed(const char* id, const char* evidence, const char* timing = "") {
    return {load_profile(id), timing, fmt::format("module {}, from {} (--module overrides)", id, evidence)};
}

}  // namespace

ModuleGuess infer_module(const Fit& fit, std::span<const Edge> stretch, const Timebase& timebase) {
    const BusInfo& bus = bus_info(fit.setup.bus);
    // The traffic cannot tell an SSD1311 from a US2066, so the driver is held only to what both ask.
    if (bus.bus == Bus::ws0010_spi) return guessed("ws0010", "its serial frames");
    if (bus.data_lines == 0) return guessed("ssd1311", "its serial frames", "us2066");
    if (fit.family == Dialect::solomon) return guessed("ssd1311", "its extended commands", "us2066");
    if (fit.family == Dialect::winstar) return guessed("ws0010", "instructions that only it has");
    if (bus.interface == Interface::i8080) return guessed("ws0010", "the 8080 bus, which an HD44780 lacks");
    const auto hd44780 = load_profile("hd44780");
    if (clears_too_slowly(*hd44780, fit.setup, stretch, timebase))
        return guessed("ws0010", "how long it stays busy after Clear");
    return {hd44780};
}

}  // namespace lcdscope
