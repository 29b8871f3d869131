#include "conformance/report/modules_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>

#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

constexpr std::size_t module_text_width = 100;

struct LimitRow {
    std::string key;
    std::string title;
    Limit limit;
    bool maximum = false;
    std::optional<Limit> slowest;
};

std::vector<LimitRow> bus_limit_rows(const BusLimits& limits) {
    std::vector<LimitRow> rows;
    for (std::size_t i = 0; i < quantity_count; ++i) {
        const QuantityInfo& info = quantity_info(static_cast<Quantity>(i));
        if (const auto& limit = limits[i])
            rows.push_back({std::string(info.key), std::string(info.title), *limit, info.maximum});
    }
    return rows;
}

std::vector<LimitRow> execution_rows(const Execution& execution) {
    std::vector<LimitRow> rows;
    const auto add = [&](const char* key, const char* title, const ExecutionTime& time) {
        rows.push_back({key, title, time.typical, false, time.slowest});
    };
    add("clear", "after Clear Display", execution.clear);
    add("home", "after Return Home", execution.home);
    add("instruction", "after other instructions", execution.instruction);
    add("data", "after a data write or read", execution.data);
    if (execution.after_flag) add("after_flag", "after the busy flag clears", *execution.after_flag);
    if (execution.address_lag)
        rows.push_back({"address_lag", "address counter lag", *execution.address_lag, true});
    rows.push_back({"longest_busy", "busy flag set", execution.longest_busy, true});
    return rows;
}

std::vector<LimitRow> start_up_rows(const Profile& profile) {
    std::vector<LimitRow> rows;
    if (profile.init.power_on) rows.push_back({"power_on", "after power-on", *profile.init.power_on});
    for (const TimingTable& table : profile.timing) {
        if (table.power_on)
            rows.push_back(
                {"power_on." + table.name, "after power-on, table " + table.name, *table.power_on});
    }
    for (std::size_t i = 0; i < profile.init.wake_up_waits.size(); ++i) {
        rows.push_back({fmt::format("wake_up_{}", i + 1), fmt::format("after wake-up {}", i + 1),
                        profile.init.wake_up_waits[i]});
    }
    if (profile.init.reset_wait)
        rows.push_back({"reset_wait", "from the supply to RES#", *profile.init.reset_wait});
    if (profile.init.follower_wait)
        rows.push_back({"follower", "after Follower Control", *profile.init.follower_wait});
    return rows;
}

std::vector<std::string_view> bus_ids_of(const Profile& profile) {
    std::vector<std::string_view> ids;
    ids.reserve(profile.buses.size());
    for (const Bus bus : profile.buses) ids.push_back(bus_info(bus).id);
    return ids;
}

std::vector<std::string_view> init_steps_of(const Profile& profile) {
    std::vector<std::string_view> keys;
    keys.reserve(profile.init.steps.size());
    for (const Instruction step : profile.init.steps) keys.push_back(init_step_key(step));
    return keys;
}

std::string glass_of(const Profile& profile) {
    return fmt::format("{} {}", profile.geometry ? to_string(*profile.geometry) : "any",
                       profile.oled ? "OLED" : "LCD");
}

/// `text` after `lead`, broken between words, with later lines under its first.
std::string hanging_paragraph(const std::string& lead, const std::string& text) {
    const std::size_t indent = from_utf8(lead).size();
    std::string out = lead;
    std::size_t column = indent;
    std::istringstream words(text);
    for (std::string word; words >> word;) {
        const std::size_t length = from_utf8(word).size();
        if (column > indent) {
            const bool fits = column + 1 + length <= module_text_width;
            out += fits ? ' ' : '\n';
            if (!fits) out.append(indent, ' ');
            column = fits ? column + 1 : indent;
        }
        out += word;
        column += length;
    }
    return out + '\n';
}

/// A table whose rows point to numbered sources below it.
std::string limit_table_text(const std::string& heading, const std::vector<LimitRow>& rows) {
    if (rows.empty()) return {};
    std::vector<std::string> sources;
    const auto cite = [&](const Limit& limit) {
        if (std::ranges::find(sources, limit.source) == sources.end()) sources.push_back(limit.source);
        return fmt::format("[{}]", std::ranges::find(sources, limit.source) - sources.begin() + 1);
    };
    std::string out = '\n' + hanging_paragraph("", heading);
    for (const LimitRow& row : rows) {
        out += fmt::format("  {:<29}{:<10}{:<9}{:<9}", row.title, row.limit.symbol,
                           row.maximum ? "at most" : "at least", format_duration(row.limit.value));
        out += cite(row.limit);
        if (row.slowest)
            out += fmt::format("  slowest {} {}", format_duration(row.slowest->value), cite(*row.slowest));
        out += row.limit.advisory ? "  only warns\n" : "\n";
    }
    for (std::size_t i = 0; i < sources.size(); ++i)
        out += hanging_paragraph(fmt::format("  [{}] ", i + 1), sources[i]);
    return out;
}

std::string timing_tables_text(const Profile& profile) {
    static constexpr std::array<std::string_view, 4> titles{"6800 bus", "8080 bus", "SPI", "I²C"};
    std::string out;
    for (const TimingTable& table : profile.timing) {
        const std::string name = &table == &profile.timing.front() ? table.name + " (default)" : table.name;
        for (std::size_t i = 0; i < titles.size(); ++i) {
            const std::string about = table.description.empty() ? "" : ": " + table.description;
            out += limit_table_text(fmt::format("{}, --timing {}{}", titles[i], name, about),
                                    bus_limit_rows(table.interfaces[i]));
        }
    }
    return out;
}

std::string module_notes_text(const Profile& profile) {
    std::string out;
    if (!profile.unobservable.empty()) out += "\nNot observable by a logic analyzer\n";
    for (const Unobservable& item : profile.unobservable) {
        out += hanging_paragraph("  - ", fmt::format("{}: {} ({})", item.name, item.limit, item.source));
    }
    if (!profile.errata.empty()) out += "\nErrata\n";
    for (const Erratum& erratum : profile.errata) {
        out += hanging_paragraph("  - ", erratum.says) + hanging_paragraph("    Used: ", erratum.uses);
    }
    return out;
}

nlohmann::ordered_json profile_limit_json(const Limit& limit) {
    return {{"seconds", to_seconds(limit.value)},
            {"symbol", limit.symbol},
            {"source", limit.source},
            {"advisory", limit.advisory}};
}

nlohmann::ordered_json limit_rows_json(const std::vector<LimitRow>& rows) {
    auto out = nlohmann::ordered_json::object();
    for (const LimitRow& row : rows) {
        auto& entry = out[row.key] = profile_limit_json(row.limit);
        entry["title"] = row.title;
        entry["maximum"] = row.maximum;
        if (row.slowest) entry["slowest"] = profile_limit_json(*row.slowest);
    }
    return out;
}

nlohmann::ordered_json profile_json(const Profile& profile) {
    using Json = nlohmann::ordered_json;
    Json out{{"id", profile.id},
             {"name", profile.name},
             {"controller", profile.controller},
             {"datasheet", profile.datasheet},
             {"technology", profile.oled ? "oled" : "lcd"},
             {"size", profile.geometry ? Json(to_string(*profile.geometry)) : Json()},
             {"rom", rom_name(profile.chip.rom)},
             {"ddram_size", profile.chip.ddram_size},
             {"buses", bus_ids_of(profile)}};
    for (const TimingTable& table : profile.timing) {
        Json entry{{"name", table.name}, {"description", table.description}};
        for (std::size_t i = 0; i < interface_keys.size(); ++i) {
            const auto rows = bus_limit_rows(table.interfaces[i]);
            if (!rows.empty()) entry["limits"][std::string(interface_keys[i])] = limit_rows_json(rows);
        }
        out["timing"].push_back(entry);
    }
    out["execution"] = limit_rows_json(execution_rows(profile.execution));
    out["init"] = {{"waits", limit_rows_json(start_up_rows(profile))},
                   {"steps", init_steps_of(profile)},
                   {"source", profile.init.source}};
    out["unobservable"] = Json::array();
    for (const Unobservable& item : profile.unobservable) {
        out["unobservable"].push_back({{"name", item.name}, {"limit", item.limit}, {"source", item.source}});
    }
    out["errata"] = Json::array();
    for (const Erratum& erratum : profile.errata)
        out["errata"].push_back({{"says", erratum.says}, {"uses", erratum.uses}});
    return out;
}

std::string modules_document(const nlohmann::ordered_json& modules) {
    return nlohmann::ordered_json{{"schema", 1}, {"modules", modules}}.dump(2) + '\n';
}

}  // namespace

std::string module_list_text() {
    constexpr std::string_view layout = "{:<17}{:<18}{:<12}{:<11}{}\n";
    std::string out =
        fmt::format(layout, "ID", "NAME", "CONTROLLER", "GLASS", "TIMING TABLES (default first)");
    for (const std::string& id : builtin_profile_ids()) {
        const auto profile = load_profile(id);
        std::vector<std::string> tables;
        for (const TimingTable& table : profile->timing) tables.push_back(table.name);
        out += fmt::format(layout, id, profile->name, profile->controller, glass_of(*profile),
                           fmt::join(tables, ", "));
    }
    return out + "\n`lcdscope modules ID` shows a module's limits, sources and errata.\n";
}

std::string module_text(const Profile& profile) {
    std::string out = fmt::format("{}: {}\n", profile.id, profile.name);
    out += hanging_paragraph("  datasheet   ", profile.datasheet);
    out += fmt::format("  controller  {}, ROM {}, {} bytes of DDRAM\n", profile.controller,
                       rom_name(profile.chip.rom), profile.chip.ddram_size);
    out += fmt::format("  glass       {}\n", glass_of(profile));
    out += hanging_paragraph("  buses       ", fmt::format("{}", fmt::join(bus_ids_of(profile), ", ")));
    out += timing_tables_text(profile);
    out += limit_table_text("Execution times", execution_rows(profile.execution));
    out += limit_table_text("Start-up waits", start_up_rows(profile));
    if (!profile.init.steps.empty()) {
        out += "\nBefore the first text\n";
        out += hanging_paragraph(
            "  ", fmt::format("{} ({})", fmt::join(init_steps_of(profile), ", "), profile.init.source));
    }
    return out + module_notes_text(profile);
}

std::string module_list_json() {
    auto modules = nlohmann::ordered_json::array();
    for (const std::string& id : builtin_profile_ids()) modules.push_back(profile_json(*load_profile(id)));
    return modules_document(modules);
}

std::string module_json(const Profile& profile) {
    return modules_document(nlohmann::ordered_json::array({profile_json(profile)}));
}

}  // namespace lcdscope
