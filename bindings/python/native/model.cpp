#include "bindings/python/native/model.hpp"

#include <fmt/format.h>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"
#include "conformance/report/listing.hpp"

namespace lcdscope::python {
namespace {

Access parse_access(const std::string& name) {
    for (int access = 0; access <= static_cast<int>(Access::reset); ++access) {
        if (to_string(static_cast<Access>(access)) == name) return static_cast<Access>(access);
    }
    throw Error(fmt::format("no access is called {}", excerpt(name)));
}

}  // namespace

Model::Model(const std::string& module, const std::string& size, bool running)
    : profile_(load_profile(module)),
      geometry_(size.empty() ? profile_->geometry.value_or(Geometry{}) : parse_geometry(size)) {
    display_.chips.fill(running ? running_controller(profile_->chip) : reset_controller(profile_->chip));
}

void Model::require_chip(int chip) const {
    if (chip < 1 || chip > geometry_.chips())
        throw Error(fmt::format("{} glass has no chip {}", to_string(geometry_), chip));
}

std::pair<std::string, Byte> Model::step(const std::string& access, std::uint8_t value, std::uint8_t known,
                                         int chip) {
    require_chip(chip);
    const Operation operation{.access = parse_access(access),
                              .value = value,
                              .known = known,
                              .chip = static_cast<std::uint8_t>(chip - 1)};
    const Effect effect = lcdscope::step(display_, operation);
    return {describe(operation, effect), effect.answer};
}

std::vector<std::uint8_t> Model::encode(const std::string& text, int chip) const {
    require_chip(chip);
    const Rom rom = display_.chips[chip - 1].rom;
    std::vector<std::uint8_t> codes;
    for (const char32_t character : from_utf8(text)) {
        const Byte code = rom_code(rom, character);
        if (!code)
            throw Error(fmt::format("{} is not in ROM {}", excerpt(to_utf8(character)), rom_name(rom)));
        codes.push_back(*code);
    }
    return codes;
}

std::vector<Controller> Model::chips() const {
    return {display_.chips.begin(), display_.chips.begin() + geometry_.chips()};
}

}  // namespace lcdscope::python
