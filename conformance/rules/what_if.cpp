#include "conformance/rules/what_if.hpp"

namespace lcdscope {

WhatIf::WhatIf(const Chip& chip, int data_lines)
    : display_{{running_controller(chip), running_controller(chip)}},
      assemblers_{Assembler(dialect_of(chip.family), data_lines, *this),
                  Assembler(dialect_of(chip.family), data_lines, *this)} {}

WhatIf::WhatIf(const Display& display, const AddressUsage& usage, std::array<const Assembler*, 2> assemblers)
    : display_(display),
      usage_(usage),
      assemblers_{Assembler(*assemblers[0], *this), Assembler(*assemblers[1], *this)} {}

void WhatIf::on_paired(const Transaction& /*transaction*/, const Pairing& /*before*/,
                       const std::optional<Operation>& operation) {
    if (!operation) return;
    const Step replayed{0, *operation, step(display_, *operation)};
    usage_.on_step(replayed, display_.chips[operation->chip]);
}

void WhatIf::settle() {
    for (Assembler& assembler : assemblers_) assembler.settle();
}

}  // namespace lcdscope
