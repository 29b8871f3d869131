#pragma once

#include <array>

#include "conformance/controllers/geometry.hpp"
#include "conformance/controllers/step.hpp"
#include "conformance/replay/occurrences.hpp"

namespace lcdscope {

/// Whether the step wrote a character that the capture shows for certain.
inline bool writes_text(const Step& step) {
    return step.effect.instruction == Instruction::write_data && step.effect.ram == Ram::ddram &&
           step.operation.known == 0xFF && !step.operation.uncertain;
}

/// How a driver goes about DDRAM. It holds for any glass, so the glass can be inferred from it at the end.
class AddressUsage {
public:
    /// `controller` is the one that took the step.
    void on_step(const Step& step, const Controller& controller);

    /// By the address as the driver sent it: text started there.
    std::array<Occurrences, 128> started{};
    /// A run of text went on into this address from the one before, and something visible came of it.
    std::array<Occurrences, 128> entered{};
    /// A character other than a space was written there with the display unshifted.
    std::array<Occurrences, 128> marked{};
    std::array<bool, 128> written{};
    /// Where the run of text began that wrote there last, and when a space wiped a character there.
    std::array<std::uint8_t, 128> run_start{};
    std::array<Occurrences, 128> wiped{};
    /// A run went on into this address in the middle of a word.
    std::array<bool, 128> splits_word{};
    bool scrolls = false;
    bool reads_back = false;
    bool second_chip = false;

private:
    struct Entry {
        std::uint8_t address;
        Ticks time;
    };

    std::optional<Entry> requested_;
    bool in_run_ = false;
    std::uint8_t run_start_ = 0;
    bool in_word_ = false;
    std::array<bool, 128> visible_{};
    /// Addresses that the run entered with nothing but spaces so far.
    std::vector<Entry> blank_entries_;
};

/// The smallest usual glass that explains the addresses.
Geometry infer_geometry(const AddressUsage& usage, const Controller& controller);
/// The size that fits the same addresses as well as `inferred` does, if one does.
std::optional<Geometry> other_glass(const AddressUsage& usage, const Geometry& inferred);

}  // namespace lcdscope
