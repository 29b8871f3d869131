// state.row-offset and state.row-spill: the addresses that a driver used, against the glass.

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "conformance/controllers/layout.hpp"
#include "conformance/controllers/screen.hpp"
#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

struct RowCheck {
    const AddressUsage& usage;
    const Controller& controller;
    const Geometry& glass;
    Ledger& ledger;
    Layout layout = layout_of(controller);

    void raise_offset(const std::vector<int>& addresses, std::string message, std::string detail,
                      std::string fix) const {
        Occurrences started;
        for (const int address : addresses) started.add(usage.started[address]);
        if (started) raise_offset(started, {std::move(message), std::move(detail), std::move(fix)});
    }

    void raise_offset(const Occurrences& occurrences, Advice advice) const {
        Finding& finding = ledger.raise_all("state.row-offset", occurrences);
        finding.message = std::move(advice.message);
        finding.detail = std::move(advice.detail);
        finding.fix = std::move(advice.fix);
        ledger.question("state.row-offset", Premise::layout);
    }

    bool started_in(int from, int to) const {
        return std::any_of(&usage.started[from], &usage.started[to],
                           [](const auto& o) { return o.count > 0; });
    }

    /// Rows 3 and 4 start at the glass's width, which drivers often take to be the other common one.
    void check_lower_rows() const {
        const int own = glass.columns;
        const int other = own == 16 ? 20 : 16;
        const bool both = usage.started[other] && usage.started[0x40 + other];
        const auto overruns = [&](int line) {
            return usage.started[line + other] && usage.entered[line + (own == 16 ? 32 : 20)];
        };
        const bool uses_own = started_in(own, own + 4) || started_in(0x40 + own, 0x40 + own + 4);
        const bool indented_on_purpose = own == 16 && (usage.started[4] || usage.started[0x44]);
        const bool evident = overruns(0) || overruns(0x40) || (own == 16 && both && !indented_on_purpose);
        if (uses_own || !evident) return;
        raise_offset(
            {other, 0x40 + other}, fmt::format("rows 3 and 4 are addressed as on a {}x4", other),
            fmt::format(
                "text starts at 0x{:02X} and 0x{:02X}; on this {} the rows start at 0x{:02X} and 0x{:02X}",
                other, 0x40 + other, to_string(glass), own, 0x40 + own),
            fmt::format("use 0x{:02X} and 0x{:02X}, or tell the driver that the display has {} columns", own,
                        0x40 + own, own));
    }

    /// Most 16x1 glass is two lines of eight cells, side by side.
    void check_halves() const {
        constexpr int half = 8;
        const bool split = glass.single_row == Geometry::Row::split ||
                           (glass.single_row == Geometry::Row::by_function_set && layout.lines == 2);
        const auto* const lost = std::find_if(&usage.marked[half], &usage.marked[2 * half],
                                              [](const auto& o) { return o.count > 0; });
        if (!split || lost == &usage.marked[2 * half] || usage.scrolls ||
            (layout.lines == 2 && started_in(0x40, 0x40 + half)))
            return;
        raise_offset(
            *lost,
            {"the right half of the glass stays blank",
             "text goes on at 0x08, but on split 16x1 glass the ninth cell is at 0x40",
             "drive it as 8x2: set N=1 in Function Set, and write the last eight characters from 0x40"});
    }

    void check_own_map(const FamilyInfo& family) const {
        const auto row =
            family.row_advice(layout, glass, [&](int address) { return usage.started[address].count > 0; });
        if (row) raise_offset(row->addresses, row->advice.message, row->advice.detail, row->advice.fix);
    }

    void check_offsets() const {
        const FamilyInfo& family = family_info(controller.chip.family);
        if (family.row_advice != nullptr) return check_own_map(family);
        if (layout.lines == 1 && glass.rows > 1) {
            std::vector<int> second_row(static_cast<std::size_t>(glass.columns));
            std::iota(second_row.begin(), second_row.end(), 0x40);
            return raise_offset(second_row,
                                "the second row is written, but the controller is set to one line",
                                "Function Set has N=0, so that row is not driven", "set N=1 in Function Set");
        }
        if (glass.rows == 1 && glass.columns == 16) check_halves();
        if (glass.rows == 4 && (glass.columns == 16 || glass.columns == 20)) check_lower_rows();
    }

    /// Whether nothing but spaces is written from `address` to the end of its line.
    bool only_blanks_from(int address) const {
        const int line = address / 0x40 * 0x40;
        return std::none_of(&usage.marked[address],
                            &usage.marked[std::max(address, std::min(line + layout.length, 0x7F))],
                            [](const auto& o) { return o.count > 0; });
    }

    /// Whether the run that crossed into `next` went on to the end of that row.
    bool fills_row(int last, int next) const {
        const int end = layout.advance(next, glass.columns - 1);
        return usage.written[end] && usage.run_start[end] == usage.run_start[last];
    }

    /// A frame buffer that is sent in the order of the addresses fills whole rows, and splits no word; or it
    /// shows that it knows the order, by setting the address of the second line.
    bool is_in_address_order(int last, int next) const {
        return fills_row(last, next) &&
               (!usage.splits_word[next] ||
                (usage.started[0] && usage.started[0x40] && fills_row(0x40, 0x40 + glass.columns) &&
                 fills_row(0, glass.columns)));
    }

    /// Raises the finding for spaces that run past a row's end and wipe the text of another.
    bool check_padding(int row, int last, int next, int lands) const {
        const bool crossed = usage.written[next] && usage.run_start[next] != next &&
                             usage.run_start[next] == usage.run_start[last];
        if (!crossed || !usage.wiped[next] || fills_row(last, next) || lands == row) return false;
        Finding& finding = ledger.raise_all("state.row-spill", usage.wiped[next], 1);
        finding.message = fmt::format("spaces run past the end of row {}, and wipe the start of row {}",
                                      row + 1, lands + 1);
        finding.detail = fmt::format("with no new address they go on at 0x{:02X}", next);
        finding.fix = fmt::format("pad each row to {} characters and no further", glass.columns);
        return true;
    }

    /// Running on into the next row is how a driver wraps text; into any other row, or off the glass, is a
    /// slip.
    void check_spill() const {
        constexpr int fewest_lost = 4;
        Controller unshifted = controller;
        unshifted.shift = {};
        const Screen screen = screen_of({{unshifted, unshifted}}, glass);
        for (int row = 0; row < std::min(glass.rows, glass.chips() == 2 ? 2 : 4); ++row) {
            const Byte last = screen.at(row, glass.columns - 1).address;
            const int next = last ? layout.advance(*last, 1) : 0;
            if (!last) continue;
            const auto shown = std::ranges::find(screen.cells, Byte(next), &Cell::address);
            const int lands = static_cast<int>(shown - screen.cells.begin()) / glass.columns;
            const bool lost = shown == screen.cells.end();
            if (!lost && check_padding(row, *last, next, lands)) continue;
            if (!usage.entered[next] || (!lost && is_in_address_order(*last, next))) continue;
            const bool on_purpose = usage.scrolls || usage.reads_back || only_blanks_from(next) ||
                                    !usage.entered[layout.advance(next, fewest_lost - 1)];
            if (lost ? on_purpose : lands == (row + 1) % glass.rows) continue;
            raise_spill(usage.entered[next], row,
                        lost ? "where the glass does not show it" : fmt::format("in row {}", lands + 1),
                        next);
        }
    }

    void raise_spill(const Occurrences& entered, int row, const std::string& where, int address) const {
        Finding* const finding = &ledger.raise_all("state.row-spill", entered);
        finding->message = fmt::format("text runs past the end of row {}", row + 1);
        finding->detail = fmt::format("with no new address it goes on at 0x{:02X}, {}", address, where);
    }
};

class RowsRule final : public Rule {
public:
    using Rule::Rule;

    void conclude(const Ending& ending, Ledger& ledger) const override {
        // The controller has lost the settings under which the addresses were sent.
        if (ledger.has("power.lost")) return;
        const RowCheck check{ending.usage, controller_, ending.screen.geometry, ledger};
        check.check_offsets();
        check.check_spill();
    }
};

}  // namespace

std::unique_ptr<Rule> make_rows_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    return std::make_unique<RowsRule>(context);
}

}  // namespace lcdscope
