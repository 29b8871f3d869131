#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace lcdscope::avr {

/// What a programmer would put into the chip.
struct Image {
    /// From address 0; what the file leaves out is 0xFF.
    std::string flash;
    std::string eeprom;
    /// As avr-gcc's -mmcu; empty if the file does not say.
    std::string mcu;
    /// In hertz, from simavr's .mmcu section; 0 if there is none.
    std::uint32_t clock = 0;
    /// The whole file if it is ELF, for its debug information.
    std::string elf;
    /// Its sections .stab and .stabstr.
    std::string stabs;
    std::string stab_names;

    /// Puts `bytes` at an address of avr-gcc's one address space. Throws Error if that is beyond any AVR's.
    void load(std::uint64_t address, std::string_view bytes);
};

/// ELF or Intel HEX, by content. All three throw Error, with the place and the cause but not the file's name.
Image parse_image(const std::string& bytes);
Image parse_elf(const std::string& bytes);
Image parse_hex(std::string_view text);

/// The Arduino MCU whose vector table is as long as the image's; empty if there is none.
std::string mcu_by_vectors(const Image& image);

}  // namespace lcdscope::avr
