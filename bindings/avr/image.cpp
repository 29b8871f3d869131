#include "bindings/avr/image.hpp"

#include <fmt/format.h>

#include <array>

#include "captures/io/text_file.hpp"
#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope::avr {
namespace {

// Where avr-gcc's linker puts the memories. Fuses, lock bits and the signature come after the EEPROM.
constexpr std::uint64_t most_flash = 0x40000;
constexpr std::uint64_t ram_start = 0x800000;
constexpr std::uint64_t eeprom_start = 0x810000;
constexpr std::uint64_t eeprom_end = 0x820000;
constexpr std::uint64_t address_space_end = 0x1000000;

void put_bytes(std::string& memory, std::size_t at, std::string_view bytes) {
    if (memory.size() < at + bytes.size()) memory.resize(at + bytes.size(), '\xFF');
    memory.replace(at, bytes.size(), bytes);
}

}  // namespace

void Image::load(std::uint64_t address, std::string_view bytes) {
    const std::uint64_t end = address + bytes.size();
    if (bytes.empty()) return;
    if (end <= most_flash) return put_bytes(flash, address, bytes);
    if (address >= eeprom_start && end <= eeprom_end) return put_bytes(eeprom, address - eeprom_start, bytes);
    if (address < ram_start || end > address_space_end)
        throw Error(
            fmt::format("no AVR has flash at 0x{:X}; the image is for another kind of chip", address));
}

Image parse_image(const std::string& bytes) {
    if (bytes.empty()) throw Error("the file is empty");
    const bool elf = bytes.starts_with("\177ELF");
    // Intel HEX starts with a colon, after a byte order mark or blank lines at most.
    const std::size_t first = bytes.find_first_not_of(std::string_view("\xEF\xBB\xBF\xFE\xFF\0 \t\r\n", 10));
    if (!elf && (first == std::string::npos || bytes[first] != ':'))
        throw Error("it is neither ELF nor Intel HEX; for a capture, use lcdscope check");
    Image image = elf ? parse_elf(bytes) : parse_hex(decode_text(bytes, "Intel HEX"));
    if (image.flash.size() < 2 || image.flash.starts_with("\xFF\xFF"))
        throw Error("it has no code at address 0, where an AVR starts");
    return image;
}

std::string mcu_by_vectors(const Image& image) {
    struct Part {
        std::size_t vectors;
        const char* mcu;
    };
    constexpr std::array<Part, 3> parts{{{57, "atmega2560"}, {43, "atmega32u4"}, {26, "atmega328p"}}};
    // Each vector takes four bytes: a JMP, or an RJMP and a NOP where the linker has relaxed it.
    const auto is_vector = [&](std::size_t at) {
        const auto byte = [&](std::size_t n) { return static_cast<std::uint8_t>(image.flash[at + n]); };
        const bool jmp = (byte(1) & 0xFE) == 0x94 && (byte(0) & 0x0E) == 0x0C;
        return jmp || (byte(1) >> 4 == 0xC && byte(2) == 0 && byte(3) == 0);
    };
    std::size_t vectors = 0;
    while (4 * vectors + 4 <= image.flash.size() && is_vector(4 * vectors)) ++vectors;
    // On the largest part the linker's own jumps follow the table.
    for (const Part& part : parts) {
        if (vectors == part.vectors || (&part == parts.data() && vectors > part.vectors)) return part.mcu;
    }
    return "";
}

}  // namespace lcdscope::avr
