#include <fmt/format.h>
#include <gelf.h>

#include <algorithm>

#include "bindings/avr/elf_file.hpp"
#include "bindings/avr/image.hpp"
#include "captures/support/error.hpp"

namespace lcdscope::avr {
namespace {

std::string machine_name(unsigned machine) {
    switch (machine) {
        case EM_ARM:
        case EM_AARCH64: return "Arm";
        case EM_386:
        case EM_X86_64: return "x86";
        case EM_RISCV: return "RISC-V";
        case EM_XTENSA: return "Xtensa";
        default: return fmt::format("ELF machine {}", machine);
    }
}

std::string_view part_of(std::string_view file, std::uint64_t offset, std::uint64_t size) {
    if (offset > file.size() || size > file.size() - offset)
        throw Error(
            fmt::format("it is cut off: it ends at byte {}, in the middle of its contents", file.size()));
    return file.substr(offset, size);
}

std::string up_to_nul(std::string_view text) { return std::string(text.substr(0, text.find('\0'))); }

/// avr-libc's note ends with a string table, whose one string is the part's name.
void read_device_note(std::string_view note, Image& image) {
    const std::size_t last = note.find_last_not_of('\0');
    if (last == std::string_view::npos) return;
    image.mcu = up_to_nul(note.substr(note.rfind('\0', last) + 1));
}

/// simavr's own section is a list of tag, length and value.
void read_mmcu_section(std::string_view section, Image& image) {
    enum Tag : char { name = 1, frequency = 2 };
    while (section.size() >= 2) {
        const std::string_view value = section.substr(2, static_cast<std::uint8_t>(section[1]));
        if (section[0] == name && image.mcu.empty()) image.mcu = up_to_nul(value);
        for (std::size_t n = 0; section[0] == frequency && value.size() == 4 && n < 4; ++n)
            image.clock = image.clock << 8 | static_cast<std::uint8_t>(value[3 - n]);
        section.remove_prefix(2 + value.size());
    }
}

void read_sections(Elf* elf, std::string_view file, Image& image) {
    std::size_t names = 0;
    if (ELFUTILS(elf_getshdrstrndx)(elf, &names) != 0) return;
    for (Elf_Scn* section = nullptr; (section = ELFUTILS(elf_nextscn)(elf, section)) != nullptr;) {
        GElf_Shdr header;
        if (ELFUTILS(gelf_getshdr)(section, &header) == nullptr) continue;
        const char* const stated = ELFUTILS(elf_strptr)(elf, names, header.sh_name);
        const std::string_view name = stated != nullptr ? stated : "";
        const auto contents = [&] { return part_of(file, header.sh_offset, header.sh_size); };
        if (name == ".note.gnu.avr.deviceinfo") read_device_note(contents(), image);
        if (name == ".mmcu") read_mmcu_section(contents(), image);
        if (name == ".stab") image.stabs = contents();
        if (name == ".stabstr") image.stab_names = contents();
    }
}

}  // namespace

Image parse_elf(const std::string& bytes) {
    const ElfFile elf(bytes);
    GElf_Ehdr header;
    if (ELFUTILS(gelf_getehdr)(elf.get(), &header) == nullptr)
        throw Error("its ELF header is cut off or damaged");
    if (header.e_machine != EM_AVR)
        throw Error(fmt::format("it is an image for {}, not for AVR", machine_name(header.e_machine)));
    if (header.e_type != ET_EXEC) throw Error("it is an object file; give the linked program");
    Image image{.elf = bytes};
    for (int n = 0; n < header.e_phnum; ++n) {
        GElf_Phdr segment;
        if (ELFUTILS(gelf_getphdr)(elf.get(), n, &segment) == nullptr)
            throw Error("its program headers are cut off or damaged");
        if (segment.p_type == PT_LOAD)
            image.load(segment.p_paddr, part_of(bytes, segment.p_offset, segment.p_filesz));
    }
    read_sections(elf.get(), bytes, image);
    return image;
}

}  // namespace lcdscope::avr
