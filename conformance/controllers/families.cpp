#include <algorithm>

#include "conformance/controllers/family.hpp"

namespace lcdscope {

extern const FamilyInfo hd44780_family, ws0010_family, ssd1311_family, aip31068_family, st7032_family,
    st7036_family;

namespace {

constexpr std::array family_table{&hd44780_family,  &ws0010_family, &ssd1311_family,
                                  &aip31068_family, &st7032_family, &st7036_family};

}  // namespace

std::span<const FamilyInfo* const> all_families() { return family_table; }

const FamilyInfo& family_info(Family family) { return *family_table.at(static_cast<std::size_t>(family)); }

bool FamilyInfo::has(Pin control_pin) const { return std::ranges::count(control_pins, control_pin) > 0; }

bool FamilyInfo::owns(Bus bus) const { return std::ranges::count(own_buses, bus) > 0; }

bool FamilyInfo::may_be_at(const Byte& address) const {
    return !address || addresses.empty() || std::ranges::count(addresses, *address) > 0;
}

Modes modes_of(const Controller& controller) {
    const auto own = family_info(controller.chip.family).modes;
    return own != nullptr ? own(controller) : Modes{};
}

bool is_lit(const Controller& controller) {
    const FamilyInfo& family = family_info(controller.chip.family);
    return controller.display_on && (family.dark_advice == nullptr || !family.dark_advice(controller));
}

}  // namespace lcdscope
