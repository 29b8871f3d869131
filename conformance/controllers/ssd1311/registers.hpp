#pragma once

#include <cstdint>

namespace lcdscope {

struct Ssd1311Registers {
    bool re = false;  ///< RE: the extended command set is on.
    bool is = false;  ///< IS: 0x10 to 0x1F enable the shift or scroll of single lines. Loaded only with RE=0.
    bool sd = false;  ///< SD: the OLED command set is on, inside the extended one.
    bool nw = false;  ///< NW: three or four lines of 20 cells, 0x20 apart; else one or two, 0x40 apart.
    bool joined_late = false;         ///< NW may have been set just before the capture began.
    bool six_dots = false;            ///< FW: cells are six dots wide.
    bool inverting_cursor = false;    ///< B/W: the cursor inverts its cell.
    bool double_height = false;       ///< DH.
    bool per_line_shift = false;      ///< DH': lines shift by cells; else they scroll by dots.
    bool reverse = false;             ///< REV: every dot is inverted.
    std::uint8_t ud = 3;              ///< UD2 and UD1: which lines are the double-height ones.
    std::uint8_t shift_lines = 0xF;   ///< DS4 to DS1: the lines that a display shift moves.
    std::uint8_t scroll_lines = 0xF;  ///< HS4 to HS1: the lines that scroll.
    std::uint8_t scroll_dots = 0;     ///< SQ5 to SQ0: how far.
    std::uint8_t opr = 0;             ///< OPR: how many codes select CGRAM in place of the ROM.
    std::uint8_t awaiting = 0;        ///< The command whose parameter byte comes next.
    bool id_next = false;             ///< The next status read answers with the part ID.
};

}  // namespace lcdscope
