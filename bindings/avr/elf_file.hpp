#pragma once

#include <libelf.h>

#include <memory>
#include <string>

#include "bindings/avr/libraries.hpp"

namespace lcdscope::avr {

/// libelf's view of a file in memory. libelf may write to the bytes, so it has a copy.
class ElfFile {
public:
    explicit ElfFile(std::string bytes) : bytes_(std::move(bytes)), elf_(nullptr, ELFUTILS(elf_end)) {
        ELFUTILS(elf_version)(EV_CURRENT);
        elf_.reset(ELFUTILS(elf_memory)(bytes_.data(), bytes_.size()));
    }

    /// Null if it cannot be read, which libelf's functions take as an error.
    Elf* get() const { return elf_.get(); }

private:
    std::string bytes_;
    std::unique_ptr<Elf, decltype(&elf_end)> elf_;
};

}  // namespace lcdscope::avr
