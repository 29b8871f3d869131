// libdw reads only DWARF. The layout is that of "The stabs debug format" in GDB's manuals.

#include "bindings/avr/stabs.hpp"

#include <cxxabi.h>

#include <cstdlib>
#include <memory>

namespace lcdscope::avr {
namespace {

enum StabType : std::uint8_t { n_fun = 0x24, n_sline = 0x44, n_so = 0x64, n_sol = 0x84 };
constexpr std::size_t stab_size = 12;

struct Stab {
    std::string_view name;
    std::uint32_t type = 0;
    std::uint32_t line = 0;
    std::uint32_t value = 0;
};

Stab stab_at(const Image& image, std::size_t at) {
    const auto field = [&](std::size_t offset, std::size_t size) {
        std::uint32_t value = 0;
        while (size > 0) value = value << 8 | static_cast<std::uint8_t>(image.stabs[at + offset + --size]);
        return value;
    };
    const std::uint32_t name = field(0, 4);
    return {name < image.stab_names.size() ? image.stab_names.c_str() + name : "", field(4, 1), field(6, 2),
            field(8, 4)};
}

/// "Lcd::send" from "_ZN3Lcd4sendEh.constprop.3:f(0,3)".
std::string function_name(std::string_view stab) {
    std::string symbol(stab.substr(0, stab.find_first_of(":.")));
    if (!symbol.starts_with("_Z")) return symbol;
    const std::unique_ptr<char, void (*)(void*)> plain(
        abi::__cxa_demangle(symbol.c_str(), nullptr, nullptr, nullptr), std::free);
    const std::string_view name = plain ? plain.get() : symbol.c_str();
    return std::string(name.substr(0, name.find('(')));
}

/// Where the entry of the function that holds the address is.
std::optional<std::size_t> function_holding(const Image& image, std::uint32_t address) {
    std::optional<std::size_t> found;
    std::size_t latest = 0;
    // The linker leaves the functions that it has dropped at address 0.
    std::uint64_t start = 1;
    for (std::size_t at = 0; at + stab_size <= image.stabs.size(); at += stab_size) {
        const Stab stab = stab_at(image, at);
        if (stab.type != n_fun) continue;
        if (stab.name.empty()) {
            // This ends the latest function, and gives its size.
            if (found == latest && start + stab.value <= address) found.reset();
            continue;
        }
        latest = at;
        if (stab.value < start || stab.value > address) continue;
        found = at;
        start = stab.value;
    }
    return found;
}

}  // namespace

std::optional<CodeLine> stab_line(const Image& image, std::uint32_t address) {
    const std::optional<std::size_t> entry = function_holding(image, address);
    if (!entry) return std::nullopt;
    const Stab function = stab_at(image, *entry);
    std::string_view file;
    std::optional<CodeLine> place;
    for (std::size_t at = 0; at + stab_size <= image.stabs.size(); at += stab_size) {
        const Stab stab = stab_at(image, at);
        if (stab.type == n_so || stab.type == n_sol) file = stab.name;
        if (at <= *entry) continue;
        // A line's address counts from the start of its function.
        if (stab.type == n_fun || (stab.type == n_sline && stab.value > address - function.value)) break;
        if (stab.type == n_sline) place = CodeLine{"", std::string(file), static_cast<int>(stab.line)};
    }
    if (place) place->function = function_name(function.name);
    return place;
}

}  // namespace lcdscope::avr
