// The AIP31068 takes the HD44780's writes over I²C: JHD1804 module datasheet rev. 1.1, instruction set,
// p. 14. DL is a don't-care bit (p. 13); on a serial bus nothing pairs nibbles. Not modelled: its nine-bit
// SPI.

#include <fmt/format.h>

#include "conformance/controllers/instructions.hpp"

namespace lcdscope {
namespace {

std::string describe_aip31068(const Operation& op, const Effect& effect) {
    if (effect.instruction != Instruction::function_set) return "";
    const bool two_lines = (op.value & opcode::two_lines_bit) != 0;
    const bool tall = !two_lines && (op.value & opcode::tall_font_bit) != 0;
    return fmt::format("Function Set: {}, {}", two_lines ? "2 lines" : "1 line", tall ? "5x10" : "5x8");
}

constexpr std::array aip31068_roms{Rom::a00};
constexpr std::array aip31068_buses{Bus::i2c};
constexpr std::array<std::uint8_t, 1> aip31068_addresses{0x3E};

}  // namespace

extern constinit const FamilyInfo aip31068_family{
    .family = Family::aip31068,
    .id = "aip31068",
    .roms = aip31068_roms,
    .own_buses = aip31068_buses,
    .addresses = aip31068_addresses,
    .execute = execute_hd44780,
    .describe = describe_aip31068,
    .evidence = "an HD44780's start-up at its I²C address",
    .known_by_plain_start_up = true,
};

}  // namespace lcdscope
