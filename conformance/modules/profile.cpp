#include "conformance/modules/profile.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <map>
#include <mutex>

#include "captures/io/text_file.hpp"
#include "captures/support/embedded.hpp"
#include "captures/support/text.hpp"
#include "conformance/controllers/family.hpp"
#include "conformance/modules/limits.hpp"
#include "conformance/modules/toml_reader.hpp"
#include "conformance/modules/volts_reader.hpp"

namespace lcdscope {

std::span<const EmbeddedFile> profile_files();
std::span<const EmbeddedFile> expander_files();

namespace {

constexpr std::int64_t profile_format = 1;
constexpr Colours lcd_colours{.background = 0xA9C83C, .dot_off = 0x9CBB35, .dot_on = 0x1B2A12};
constexpr Colours oled_colours{.background = 0x0A0A08, .dot_off = 0x1D1B12, .dot_on = 0xFFD83A};

/// The files being read, the outermost first.
using ProfileChain = std::vector<std::filesystem::path>;

Profile read_profile(const std::string& text, const std::string& path, ProfileChain chain);

std::string_view builtin_profile_text(const std::string& id) {
    return embedded(profile_files(), lower_case(id) + ".toml");
}

Profile read_builtin_profile(const std::string& id) {
    return read_profile(std::string(builtin_profile_text(id)), lower_case(id) + ".toml", {});
}

bool names_profile_file(const std::string& name) {
    return lower_case(name).ends_with(".toml") || name.find('/') != std::string::npos;
}

std::string unknown_module(const std::string& id) {
    const std::vector<std::string> ids = builtin_profile_ids();
    const std::vector<std::string_view> choices(ids.begin(), ids.end());
    return fmt::format("unknown module '{}' (not built in, and not a .toml file); {}", printable(id),
                       suggest(id, choices));
}

Profile read_parent_profile(const TomlValue& inherits, const std::string& path, ProfileChain chain) {
    namespace fs = std::filesystem;
    const std::string name = inherits.text();
    if (!builtin_profile_text(name).empty()) return read_builtin_profile(name);
    if (!names_profile_file(name)) inherits.fail(unknown_module(name));

    const fs::path parent = (fs::path(path).parent_path() / name).lexically_normal();
    std::error_code ignored;
    if (!fs::is_regular_file(parent, ignored))
        inherits.fail(fmt::format("there is no file {}", parent.string()));
    chain.emplace_back(path);
    if (std::ranges::any_of(chain,
                            [&](const fs::path& open) { return fs::equivalent(open, parent, ignored); })) {
        std::string circle;
        for (const fs::path& open : chain) circle += open.filename().string() + " -> ";
        inherits.fail("a profile cannot inherit from itself: " + circle + parent.filename().string());
    }
    return read_profile(read_text_file(parent.string()), parent.string(), std::move(chain));
}

void read_colours(const TomlValue& section, Colours& colours) {
    section.allow({"background", "dot_off", "dot_on"});
    const auto update = [&](std::string_view key, std::uint32_t& colour) {
        const auto value = section.find(key);
        if (!value) return;
        const std::string text = value->text();
        const char* const end = text.data() + text.size();
        if (text.size() != 7 || text[0] != '#' ||
            std::from_chars(text.data() + 1, end, colour, 16).ptr != end) {
            value->fail("expected a colour such as \"#a9c83c\"");
        }
    };
    update("background", colours.background);
    update("dot_off", colours.dot_off);
    update("dot_on", colours.dot_on);
}

void read_chip(const TomlValue& section, Chip& chip) {
    section.allow({"family", "rom", "ddram_size", "two_lines_after_reset", "custom_codes"});
    if (const auto value = section.find("family")) {
        std::vector<std::string_view> ids;
        for (const FamilyInfo* family : all_families()) ids.push_back(family->id);
        const FamilyInfo& family = *all_families()[value->choice(ids)];
        chip = {.family = family.family, .rom = family.roms.front()};
    }
    if (const auto value = section.find("rom")) {
        const std::span<const Rom> roms = family_info(chip.family).roms;
        std::vector<std::string_view> names;
        for (const Rom rom : roms) names.push_back(rom_name(rom));
        chip.rom = roms[value->choice(names)];
    }
    if (const auto value = section.find("ddram_size")) {
        if (value->integer() != 80 && value->integer() != 128) value->fail("must be 80 or 128");
        chip.ddram_size = static_cast<int>(value->integer());
    }
    if (const auto value = section.find("custom_codes")) {
        if (std::ranges::count(std::array{16, 8, 6, 0}, value->integer()) == 0)
            value->fail("must be 16, 8, 6 or 0");
        chip.custom_codes = static_cast<int>(value->integer());
    }
    if (const auto value = section.find("two_lines_after_reset")) chip.two_lines_after_reset = value->flag();
}

void read_identity(const TomlValue& root, Profile& profile) {
    profile.name = profile.id;
    if (const auto value = root.find("name")) profile.name = read_prose(*value);
    if (const auto value = root.find("controller")) profile.controller = read_prose(*value);
    if (const auto value = root.find("datasheet")) profile.datasheet = read_prose(*value);
    if (const auto value = root.find("size")) profile.geometry = value->parsed(parse_geometry);
    if (const auto value = root.find("technology")) {
        static constexpr std::array<std::string_view, 2> technologies{"lcd", "oled"};
        profile.oled = value->choice(technologies) == 1;
        profile.colours = profile.oled ? oled_colours : lcd_colours;
    }
    if (const auto value = root.find("buses")) {
        profile.buses.clear();
        for (const TomlValue& bus : value->elements()) profile.buses.push_back(bus.parsed(parse_bus));
        if (profile.buses.empty()) value->fail("list at least one bus");
    }
}

/// A file's errata go before those that it inherits.
void read_errata(const TomlValue& list, std::vector<Erratum>& errata) {
    auto place = errata.begin();
    for (const TomlValue& entry : list.elements()) {
        entry.allow({"says", "uses"});
        place =
            errata.insert(place, {read_prose(entry.require("says")), read_prose(entry.require("uses"))}) + 1;
    }
}

void read_unobservable(const TomlValue& list, Profile& profile) {
    std::vector<Unobservable>& requirements = profile.unobservable;
    for (const TomlValue& entry : list.elements()) {
        entry.allow({"name", "limit", "source"});
        Unobservable requirement{read_prose(entry.require("name")), read_prose(entry.require("limit")),
                                 read_prose(entry.require("source"))};
        std::erase_if(requirements, [&](const Unobservable& old) { return old.name == requirement.name; });
        forget_volts(requirement.name, profile.volts);
        requirements.push_back(std::move(requirement));
    }
}

/// What a profile that inherits nothing has to say for itself.
void require_whole_profile(const TomlValue& root) {
    for (const std::string_view key : {"controller", "datasheet", "buses", "chip", "timing", "execution"}) {
        if (!root.find(key))
            root.fail(
                fmt::format("'{}' is missing; add it, or start from a built-in with inherits = \"ID\"", key));
    }
    root.require("chip").require("family");
    if (root.require("timing").members().empty())
        root.require("timing").fail("add a table, such as [timing.5v.6800]");
    for (const std::string_view key : {"clear", "home", "instruction", "data", "longest_busy"})
        root.require("execution").require(key);
}

Profile read_profile(const std::string& text, const std::string& path, ProfileChain chain) {
    const toml::table document = parse_toml(text, path);
    const TomlValue root(document, path);
    if (const auto format = root.find("format"); format && format->integer() != profile_format) {
        format->fail(fmt::format("this lcdscope reads profiles of format {}, not {}", profile_format,
                                 format->integer()));
    }
    root.allow({"format", "inherits", "name", "controller", "datasheet", "size", "technology", "buses",
                "timing_tables", "colours", "chip", "timing", "execution", "init", "errata", "unobservable",
                "volts"});

    Profile profile{.colours = lcd_colours};
    if (const auto inherits = root.find("inherits")) {
        profile = read_parent_profile(*inherits, path, std::move(chain));
    } else {
        require_whole_profile(root);
    }
    profile.id = printable(std::filesystem::path(path).stem().string());
    profile.texts.insert(profile.texts.begin(), text);
    read_identity(root, profile);
    if (const auto section = root.find("colours")) read_colours(*section, profile.colours);
    if (const auto section = root.find("chip")) read_chip(*section, profile.chip);
    read_timing(root, profile);
    if (const auto section = root.find("execution")) read_execution(*section, profile.execution);
    if (const auto section = root.find("init")) read_initialisation(*section, profile.init);
    if (const auto list = root.find("errata")) read_errata(*list, profile.errata);
    if (const auto section = root.find("volts")) read_volts(*section, profile);
    if (const auto list = root.find("unobservable")) read_unobservable(*list, profile);
    return profile;
}

std::map<Bus, BusLimits> read_expanders() {
    const EmbeddedFile& file = expander_files().front();
    const toml::table document = parse_toml(file.bytes, std::string(file.name));
    std::map<Bus, BusLimits> limits;
    for (const TomlValue& section : TomlValue(document, std::string(file.name)).members()) {
        read_bus_limits(section, Interface::i2c, limits[parse_bus(section.name())]);
    }
    return limits;
}

}  // namespace

Profile parse_profile(const std::string& text, const std::string& path) {
    return read_profile(text, path, {});
}

std::shared_ptr<const Profile> load_profile(const std::string& id_or_path) {
    if (builtin_profile_text(id_or_path).empty()) {
        std::error_code ignored;
        if (!names_profile_file(id_or_path) && !std::filesystem::is_regular_file(id_or_path, ignored)) {
            throw Error(unknown_module(id_or_path));
        }
        return std::make_shared<const Profile>(parse_profile(read_text_file(id_or_path), id_or_path));
    }
    static std::mutex mutex;
    static std::map<std::string, std::shared_ptr<const Profile>> parsed;
    const std::scoped_lock lock(mutex);
    auto& profile = parsed[lower_case(id_or_path)];
    if (!profile) profile = std::make_shared<const Profile>(read_builtin_profile(id_or_path));
    return profile;
}

std::vector<std::string> builtin_profile_ids() {
    std::vector<std::string> ids;
    for (const EmbeddedFile& file : profile_files())
        ids.push_back(std::filesystem::path(file.name).stem().string());
    return ids;
}

const BusLimits& expander_limits(Bus bus) {
    static const std::map<Bus, BusLimits> limits = read_expanders();
    static const BusLimits none;
    const auto found = limits.find(bus);
    return found != limits.end() ? found->second : none;
}

}  // namespace lcdscope
