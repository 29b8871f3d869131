#include "conformance/controllers/controller.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "conformance/controllers/instructions.hpp"
#include "conformance/controllers/layout.hpp"

namespace lcdscope {
namespace {

std::span<Byte> memory_of(Controller& c) {
    return c.target == Ram::cgram ? std::span<Byte>(c.cgram) : std::span<Byte>(c.ddram);
}

void write_ram(Controller& c, const Operation& op, Effect& effect) {
    effect.instruction = Instruction::write_data;
    effect.address = c.ac;
    if (c.ac) {
        memory_of(c)[*c.ac] = op.known == 0xFF ? Byte{op.value} : std::nullopt;
    } else if (c.target == Ram::cgram) {
        c.cgram = {};  // It could have landed anywhere.
    } else {
        c.ddram = {};
    }
    if (c.target == Ram::ddram && c.shift_on_write) shift_display(c, c.increment);
    move_address(c, c.increment);
    c.read_ready = false;
    c.dummy_read_due = false;
}

// A read returns a byte fetched earlier. An address set, a cursor move or a read fetches; a write does not.
void read_ram(Controller& c, Effect& effect) {
    effect.address = c.ac;
    if (std::exchange(c.dummy_read_due, false)) {
        effect.instruction = Instruction::dummy_read;
        return;
    }
    effect.instruction = Instruction::read_data;
    effect.stale = c.read_ready == false;
    if (c.ac && c.read_ready == true) effect.answer = memory_of(c)[*c.ac];
    move_address(c, c.increment);
    c.read_ready = true;
}

void read_status(Controller& c, Effect& effect) {
    effect.instruction = Instruction::read_status;
    effect.answer = c.ac;
    if (const auto own = family_info(c.chip.family).read_status) own(c, effect);
}

}  // namespace

Layout layout_of(const Controller& c) {
    const auto own = family_info(c.chip.family).layout;
    return own != nullptr ? own(c) : hd44780_layout(c);
}

Layout hd44780_layout(const Controller& c) {
    return c.two_lines ? Layout{2, c.chip.ddram_size / 2, 0x40} : Layout{1, c.chip.ddram_size, 0x80};
}

void move_address(Controller& c, bool up) {
    if (!c.ac) return;
    const int cells = up ? 1 : -1;
    // Every character comes this way, and the usual layout is far cheaper inlined.
    const auto own = family_info(c.chip.family).layout;
    c.ac = c.target == Ram::cgram ? (*c.ac + cells) & opcode::cgram_address_bits
           : own != nullptr       ? own(c).advance(*c.ac, cells)
                                  : hd44780_layout(c).advance(*c.ac, cells);
}

void shift_display(Controller& c, bool left) {
    const int length = layout_of(c).length;
    const unsigned lines = modes_of(c).shifting_lines;
    for (int line = 0; line < 4; ++line) {
        if (bit_set(lines, line)) c.shift[line] = (c.shift[line] + (left ? 1 : length - 1)) % length;
    }
}

Controller running_controller(const Chip& chip) {
    Controller c;
    c.chip = chip;
    c.rom = chip.rom;
    return c;
}

Controller reset_controller(const Chip& chip) {
    Controller c = running_controller(chip);
    // HD44780U datasheet rev. 0.0, reset function, p. 23.
    c.ddram.fill(' ');
    c.ac = 0;
    c.display_on = false;
    c.two_lines = chip.two_lines_after_reset;
    c.read_ready = false;
    c.shown = {true, true, true, true, true, false};
    if (const auto own = family_info(chip.family).reset) own(c);
    return c;
}

Effect step(Controller& c, const Operation& op) {
    Effect effect;
    effect.family = c.chip.family;
    effect.rom = c.rom;
    effect.ram = c.target;
    const FamilyInfo& family = family_info(c.chip.family);
    const auto taken = [&] { return family.access_data != nullptr && family.access_data(c, op, effect); };
    switch (op.access) {
        case Access::instruction: family.execute(c, op, effect); break;
        case Access::data_write:
            if (!taken()) write_ram(c, op, effect);
            break;
        case Access::data_read:
            if (!taken()) read_ram(c, effect);
            break;
        case Access::status_read: read_status(c, effect); break;
        case Access::reset:
            c = reset_controller(c.chip);
            effect.instruction = Instruction::reset;
            break;
    }
    return effect;
}

}  // namespace lcdscope
