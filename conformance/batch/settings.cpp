#include "conformance/batch/settings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/text.hpp"
#include "conformance/modules/toml_reader.hpp"

namespace lcdscope {
namespace {

struct TextSetting {
    std::string_view key;
    std::string CheckOptions::*field;
};

constexpr auto text_settings = std::to_array<TextSetting>({
    {"module", &CheckOptions::module},
    {"size", &CheckOptions::size},
    {"timing", &CheckOptions::timing},
    {"bus", &CheckOptions::bus},
    {"pins", &CheckOptions::pins},
    {"wiring", &CheckOptions::wiring},
    {"address", &CheckOptions::address},
    {"samplerate", &CheckOptions::samplerate},
    {"glitch", &CheckOptions::glitch},
    {"invert", &CheckOptions::invert},
    {"input_format", &CheckOptions::input_format},
    {"input-format", &CheckOptions::input_format},
    {"power_on", &CheckOptions::power_on},
    {"power-on", &CheckOptions::power_on},
    {"vdd", &CheckOptions::vdd},
    {"expect", &CheckOptions::expect},
});

/// The value as the command line would spell it.
std::string as_argument(const TomlValue& value) {
    if (value.is_table() && (value.name() == "pins" || value.name() == "wiring")) {
        std::string list;
        for (const TomlValue& pin : value.members()) list += pin.name() + "=" + as_argument(pin) + ",";
        return list;
    }
    if (!value.is_number()) return std::string(trim(value.text()));
    return value.name() == "address" ? fmt::format("0x{:X}", value.integer())
                                     : fmt::to_string(value.number());
}

/// Tries the options out, so that a mistake is reported with its line.
void require_valid(const CheckOptions& options, const TomlValue& value) {
    try {
        [[maybe_unused]] const Plan plan(options);
    } catch (const Error& error) {
        value.fail(error.what());
    }
}

std::vector<std::string> ignored_rules(const TomlValue& list) {
    std::vector<std::string> rules;
    for (const TomlValue& rule : list.is_array() ? list.elements() : std::vector{list}) {
        rules.push_back(rule.text());
        require_valid({.ignore = {rules.back()}}, rule);
    }
    return rules;
}

}  // namespace

CheckOptions with_settings(CheckOptions options, const std::string& text, const std::string& path) {
    const toml::table table = parse_toml(text, path);
    const TomlValue root(table, path);
    std::vector<std::string_view> keys{"ignore", "strict"};
    for (const TextSetting& setting : text_settings) keys.push_back(setting.key);
    root.allow(keys);

    CheckOptions own;
    for (const auto& [key, field] : text_settings) {
        const std::optional<TomlValue> value = root.find(key);
        if (!value) continue;
        own.*field = as_argument(*value);
        if (key == "expect" || (key == "module" && lower_case(own.module).ends_with(".toml")))
            own.*field = (std::filesystem::path(path).parent_path() / (own.*field)).string();
        require_valid(own, *value);
        // A timing table belongs to its module.
        const bool stale = key == "timing" && !own.module.empty() && options.module != own.module;
        if ((options.*field).empty() && !stale) options.*field = own.*field;
    }
    if (const auto rules = root.find("ignore"))
        std::ranges::move(ignored_rules(*rules), std::back_inserter(options.ignore));
    if (const auto strict = root.find("strict")) options.strict |= strict->flag();
    return options;
}

std::vector<std::string> settings_files(const std::filesystem::path& folder) {
    namespace fs = std::filesystem;
    std::vector<std::string> files;
    std::error_code ignored;
    fs::path at = fs::weakly_canonical(fs::absolute(folder.empty() ? "." : folder, ignored), ignored);
    for (; !at.empty(); at = at.parent_path()) {
        const fs::path file = at / settings_name;
        if (fs::exists(fs::symlink_status(file, ignored)))
            files.push_back((folder.is_absolute() ? file : fs::proximate(at, ignored) / settings_name)
                                .lexically_normal()
                                .string());
        if (at == at.root_path() || fs::exists(at / ".git", ignored)) break;
    }
    return files;
}

}  // namespace lcdscope
