#include "conformance/replay/address_usage.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "conformance/controllers/family.hpp"
#include "conformance/controllers/layout.hpp"

namespace lcdscope {
namespace {

constexpr std::size_t second_line = 0x40;
constexpr std::size_t longest_line = 40;

/// The widths that are sold.
int usual_width(int cells) {
    constexpr std::array widths{16, 20, 24, 40};
    return *std::ranges::lower_bound(widths, std::min(cells, widths.back()));
}

/// How many cells of a line are in use. Text that is scrolled into view, and spaces that wipe a whole
/// line, say nothing about the glass.
int cells_in_use(const AddressUsage& usage, const Layout& layout) {
    int cells = 0;
    for (int line = 0; line < layout.lines; ++line) {
        const bool wiped = usage.written[layout.address(line, layout.length - 1)];
        for (int offset = 0; offset < layout.length; ++offset) {
            const int address = layout.address(line, offset);
            const bool used =
                usage.scrolls ? usage.started[address] && offset != 16 && usage.marked[address]
                              : usage.marked[address] || (usage.written[address] && !wiped && offset < 20);
            if (used) cells = std::max(cells, offset + 1);
        }
    }
    return cells;
}

}  // namespace

void AddressUsage::on_step(const Step& step, const Controller& controller) {
    const Operation& op = step.operation;
    const Instruction instruction = step.effect.instruction;
    second_chip |= op.chip != 0;
    if (op.chip != 0 || op.access == Access::status_read) return;
    const bool shifted = std::bit_cast<std::uint32_t>(controller.shift) != 0;
    scrolls |= shifted;
    reads_back |= instruction == Instruction::read_data;
    if (!writes_text(step) || !step.effect.address) {
        in_run_ = false;
        blank_entries_.clear();
        if (instruction == Instruction::set_ddram_address)
            requested_ = Entry{static_cast<std::uint8_t>(op.value & opcode::ddram_address_bits), op.latch};
        if (instruction == Instruction::clear || instruction == Instruction::home)
            requested_ = Entry{0, op.latch};
        if (instruction == Instruction::clear) visible_ = {};
        if (instruction == Instruction::set_cgram_address || instruction == Instruction::read_data)
            requested_.reset();
        return;
    }
    const std::uint8_t address = *step.effect.address;
    if (requested_) started[requested_->address].add(requested_->time);
    requested_.reset();
    if (in_run_ && controller.increment && !shifted && blank_entries_.size() < entered.size())
        blank_entries_.push_back({address, op.latch});
    if (!std::exchange(in_run_, true)) run_start_ = address;
    written[address] = true;
    run_start[address] = run_start_;
    const bool letter = (op.value | 0x20) >= 'a' && (op.value | 0x20) <= 'z';
    splits_word[address] =
        std::exchange(in_word_, letter) && op.value >= 'a' && letter && address != run_start_;
    if (std::exchange(visible_[address], op.value != ' ') && op.value == ' ') wiped[address].add(op.latch);
    if (op.value == ' ') return;
    wiped[address] = {};
    if (!shifted) marked[address].add(op.latch);
    for (const Entry& entry : blank_entries_) entered[entry.address].add(entry.time);
    blank_entries_.clear();
}

Geometry infer_geometry(const AddressUsage& usage, const Controller& controller) {
    if (usage.second_chip) return {40, 4};
    if (modes_of(controller).graphic) return {20, 2};
    const Layout layout = layout_of(controller);
    const int cells = cells_in_use(usage, layout);
    if (const auto own = family_info(controller.chip.family).usual_glass)
        return own(controller, layout, cells);
    if (layout.lines > 2) return {20, layout.lines};
    if (layout.lines == 1) {
        // Text that starts at a second row's address is meant for one, although one line has no such row.
        const auto second_row = std::span(usage.started).subspan(second_line, longest_line);
        const bool two_rows =
            !usage.entered[second_line] && std::ranges::any_of(second_row, &Occurrences::count);
        if (!two_rows) return {usual_width(cells), 1};
        const bool wide =
            std::any_of(&usage.marked[16], &usage.marked[20], [](const auto& o) { return o.count > 0; });
        return {wide ? 20 : 16, 2};
    }

    const auto on_either_line = [](const auto& occurrences, int offset) {
        return occurrences[offset] || occurrences[0x40 + offset];
    };
    const bool starts_at_16 =
        on_either_line(usage.started, 16) && !on_either_line(usage.entered, 16) && !usage.scrolls;
    const bool starts_at_20 = on_either_line(usage.started, 20);
    const bool runs_past_20 = on_either_line(usage.entered, 20);
    if (family_info(controller.chip.family).tap == nullptr) {
        const bool both_at_16 = usage.started[0x10] && usage.started[0x50];
        if (starts_at_16 && !starts_at_20 && cells <= 32 && (runs_past_20 || both_at_16)) return {16, 4};
        if (cells > 20 && (starts_at_20 || !runs_past_20)) return {20, 4};
    }
    return {usual_width(cells), 2};
}

// A 20x4 has the addresses of a 40x2, and a driver that redraws it in their order shows no sign of its rows.
std::optional<Geometry> other_glass(const AddressUsage& usage, const Geometry& inferred) {
    const bool splits = usage.splits_word[20] || usage.splits_word[second_line + 20];
    if (inferred != Geometry{40, 2} || usage.scrolls || splits) return std::nullopt;
    return Geometry{20, 4};
}

}  // namespace lcdscope
