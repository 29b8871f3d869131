#include "bindings/avr/source_lines.hpp"

#include <dwarf.h>
#include <elfutils/libdw.h>

#include "bindings/avr/elf_file.hpp"
#include "bindings/avr/stabs.hpp"

namespace lcdscope::avr {
namespace {

constexpr int deepest_scope = 200;

/// The linker leaves the functions that it has dropped at address 0, on top of the real ones.
bool covers(Dwarf_Die& die, Dwarf_Addr address) {
    Dwarf_Addr start = 1;
    ELFUTILS(dwarf_lowpc)(&die, &start);
    const bool dropped = start == 0 && ELFUTILS(dwarf_tag)(&die) == DW_TAG_subprogram;
    return !dropped && ELFUTILS(dwarf_haspc)(&die, address) == 1;
}

/// Adds the function below `parent` that holds the address, then those inlined into it. dwarf_getscopes()
/// gives up on the references between units that link-time optimisation leaves.
bool find_functions(Dwarf_Die& parent, Dwarf_Addr address, std::vector<Dwarf_Die>& found, int depth = 0) {
    Dwarf_Die die;
    if (depth > deepest_scope || ELFUTILS(dwarf_child)(&parent, &die) != 0) return false;
    do {
        const int tag = ELFUTILS(dwarf_tag)(&die);
        if (tag == DW_TAG_subprogram || tag == DW_TAG_inlined_subroutine) {
            if (!covers(die, address)) continue;
            found.push_back(die);
            find_functions(die, address, found, depth + 1);
            return true;
        }
        const bool holds_code = tag == DW_TAG_lexical_block || tag == DW_TAG_namespace;
        if (holds_code && find_functions(die, address, found, depth + 1)) return true;
    } while (ELFUTILS(dwarf_siblingof)(&die, &die) == 0);
    return false;
}

std::string or_empty(const char* text) { return text != nullptr ? text : ""; }

Dwarf_Word number_at(Dwarf_Die& die, unsigned name) {
    Dwarf_Attribute attribute;
    Dwarf_Word value = 0;
    ELFUTILS(dwarf_formudata)(ELFUTILS(dwarf_attr)(&die, name, &attribute), &value);
    return value;
}

bool add_lines(Dwarf_Die& unit, Dwarf_Addr address, std::vector<CodeLine>& lines) {
    std::vector<Dwarf_Die> functions;
    if (!find_functions(unit, address, functions)) return false;
    Dwarf_Files* files = nullptr;
    ELFUTILS(dwarf_getsrcfiles)(&unit, &files, nullptr);
    CodeLine place;
    if (Dwarf_Line* const line = ELFUTILS(dwarf_getsrc_die)(&unit, address)) {
        place.file = or_empty(ELFUTILS(dwarf_linesrc)(line, nullptr, nullptr));
        ELFUTILS(dwarf_lineno)(line, &place.line);
    }
    for (auto function = functions.rbegin(); function != functions.rend(); ++function) {
        place.function = or_empty(ELFUTILS(dwarf_diename)(&*function));
        if (place.line > 0) lines.push_back(place);
        place.file =
            or_empty(ELFUTILS(dwarf_filesrc)(files, number_at(*function, DW_AT_call_file), nullptr, nullptr));
        place.line = static_cast<int>(number_at(*function, DW_AT_call_line));
    }
    return true;
}

bool add_dwarf_lines(Dwarf* dwarf, Dwarf_Addr address, std::vector<CodeLine>& lines) {
    Dwarf_CU* unit = nullptr;
    Dwarf_Die die;
    while (ELFUTILS(dwarf_get_units)(dwarf, unit, &unit, nullptr, nullptr, &die, nullptr) == 0) {
        if (add_lines(die, address, lines)) return true;
    }
    return false;
}

}  // namespace

std::vector<CodeLine> source_lines(const Image& image, std::span<const std::uint32_t> addresses) {
    if (image.elf.empty()) return {};
    const ElfFile elf(image.elf);
    const std::unique_ptr<Dwarf, decltype(&dwarf_end)> dwarf(
        ELFUTILS(dwarf_begin_elf)(elf.get(), DWARF_C_READ, nullptr), ELFUTILS(dwarf_end));
    std::vector<CodeLine> lines;
    for (const std::uint32_t address : addresses) {
        if (dwarf && add_dwarf_lines(dwarf.get(), address, lines)) continue;
        if (const std::optional<CodeLine> line = stab_line(image, address)) lines.push_back(*line);
    }
    return lines;
}

}  // namespace lcdscope::avr
