#include "conformance/modules/limits.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/text.hpp"
#include "conformance/modules/toml_reader.hpp"

namespace lcdscope {
namespace {

// Beyond these a figure has the wrong unit: "230 ms" for "230 ns".
constexpr Duration longest_bus_limit = std::chrono::milliseconds{1};
constexpr Duration longest_wait_limit = std::chrono::seconds{10};

constexpr std::array<std::string_view, 5> init_step_keys{"function_set", "display_control", "clear", "home",
                                                         "entry_mode"};
constexpr std::array init_step_values{Instruction::function_set, Instruction::display_control,
                                      Instruction::clear, Instruction::home, Instruction::entry_mode};

/// `source` and `advisory` come from the limit, else from its section. Only the symbol is inherited:
/// a new figure needs a source of its own.
Limit read_limit(const TomlValue& value, const TomlValue& section, Duration longest,
                 const std::string& symbol = {}) {
    const auto own = [&](std::string_view key) { return value.is_table() ? value.find(key) : std::nullopt; };
    const auto own_or_shared = [&](std::string_view key) { return own(key) ? own(key) : section.find(key); };
    if (value.is_table()) value.allow({"time", "symbol", "source", "advisory"});

    Limit limit{.value = (value.is_table() ? value.require("time") : value).duration(), .symbol = symbol};
    if (limit.value > longest) {
        value.fail(fmt::format("{} is too long for this limit (at most {}); check the unit",
                               format_duration(limit.value), format_duration(longest)));
    }
    const auto source = own_or_shared("source");
    if (!source)
        value.fail(
            "this limit has no source; add source = \"document, revision, table\" to it or to its section");
    limit.source = read_prose(*source);
    if (const auto own_symbol = own("symbol")) limit.symbol = printable(own_symbol->text());
    if (const auto advisory = own_or_shared("advisory")) limit.advisory = advisory->flag();
    return limit;
}

/// `false` removes an inherited limit.
void update_limit(const TomlValue& section, std::string_view key, Duration longest,
                  std::optional<Limit>& limit) {
    const auto value = section.find(key);
    if (!value) return;
    if (value->is_false()) {
        limit.reset();
    } else {
        limit = read_limit(*value, section, longest, limit ? limit->symbol : "");
    }
}

bool is_parallel_interface(Interface interface) {
    return interface == Interface::m6800 || interface == Interface::i8080;
}

bool interface_measures(Interface interface, Quantity quantity) {
    if (quantity == Quantity::reset_pulse) return true;
    if (quantity == Quantity::cs_setup || quantity == Quantity::cs_hold) return interface != Interface::i2c;
    if (quantity == Quantity::rs_setup || quantity == Quantity::rs_hold) return interface == Interface::spi;
    if (quantity >= Quantity::start_hold) return interface == Interface::i2c;
    return (quantity < Quantity::clock_period) == is_parallel_interface(interface);
}

std::vector<TimingTable>::const_iterator find_timing_table(const std::vector<TimingTable>& tables,
                                                           std::string_view name) {
    return std::ranges::find(tables, lower_case(name),
                             [](const TimingTable& table) { return lower_case(table.name); });
}

std::vector<std::string_view> timing_table_names(const std::vector<TimingTable>& tables) {
    std::vector<std::string_view> names;
    names.reserve(tables.size());
    for (const TimingTable& table : tables) names.emplace_back(table.name);
    return names;
}

void read_timing_table(const TomlValue& section, const std::vector<TimingTable>& tables, TimingTable& table) {
    section.allow({"description", "like", "power_on", "6800", "8080", "spi", "i2c"});
    if (const auto like = section.find("like")) {
        const TimingTable& base = tables[like->choice(timing_table_names(tables))];
        table.interfaces = base.interfaces;
        table.power_on = base.power_on;
    }
    if (const auto description = section.find("description")) table.description = read_prose(*description);
    update_limit(section, "power_on", longest_wait_limit, table.power_on);
    for (std::size_t i = 0; i < interface_keys.size(); ++i) {
        if (const auto limits = section.find(interface_keys[i])) {
            read_bus_limits(*limits, static_cast<Interface>(i), table.interfaces[i]);
        }
    }
}

/// A table with a misspelt name would otherwise be a new one that checks next to nothing.
void require_bus_limits(const TomlValue& root, const TimingTable& table, Bus bus) {
    const Interface interface = bus_info(bus).interface;
    const auto index = static_cast<std::size_t>(interface);
    const auto needed = is_parallel_interface(interface) ? std::vector{Quantity::cycle, Quantity::write_pulse}
                                                         : std::vector{Quantity::clock_period};
    for (const Quantity quantity : needed) {
        if (table.interfaces[index][static_cast<std::size_t>(quantity)]) continue;
        const auto timing = root.find("timing");
        const auto section = timing ? timing->find(table.name) : std::nullopt;
        section.value_or(root.find("buses").value_or(root))
            .fail(fmt::format("bus {} needs '{}' in [timing.{}.{}]; add it, or start from another table with "
                              "like = \"NAME\"",
                              bus_info(bus).id, quantity_info(quantity).key, table.name,
                              interface_keys[index]));
    }
}

void keep_listed_tables(const TomlValue& list, std::vector<TimingTable>& tables) {
    std::vector<TimingTable> kept;
    for (const TomlValue& name : list.elements()) {
        const TimingTable& table = tables[name.choice(timing_table_names(tables))];
        if (find_timing_table(kept, table.name) != kept.end())
            name.fail(fmt::format("'{}' is listed twice", table.name));
        kept.push_back(table);
    }
    if (kept.empty()) list.fail("list at least one table");
    tables = std::move(kept);
}

/// A new typical time voids the inherited slowest one, which was worked out from the old.
void update_execution_time(const TomlValue& section, std::string_view key, ExecutionTime& time) {
    if (const auto typical = section.find(key))
        time = {.typical = read_limit(*typical, section, longest_wait_limit)};
    const auto slowest = section.find("slowest");
    if (!slowest) return;
    update_limit(*slowest, key, longest_wait_limit, time.slowest);
    if (time.slowest && time.slowest->value < time.typical.value) {
        slowest->require(key).fail("the slowest time is shorter than the typical one, " +
                                   format_duration(time.typical.value));
    }
}

}  // namespace

std::string read_prose(const TomlValue& value) {
    std::string text = value.text();
    std::ranges::replace(text, '\n', ' ');
    if (trim(text).empty()) value.fail("must not be empty");
    return printable(trim(text));
}

void read_bus_limits(const TomlValue& section, Interface interface, BusLimits& limits) {
    std::vector<std::string_view> keys{"source", "advisory"};
    for (std::size_t i = 0; i < quantity_count; ++i) {
        const QuantityInfo& info = quantity_info(static_cast<Quantity>(i));
        if (interface_measures(interface, info.quantity)) keys.push_back(info.key);
    }
    section.allow(keys);
    for (std::size_t i = 0; i < quantity_count; ++i) {
        const QuantityInfo& info = quantity_info(static_cast<Quantity>(i));
        const bool may_be_long =
            info.quantity == Quantity::reset_pulse || info.quantity == Quantity::clock_period_max;
        update_limit(section, info.key, may_be_long ? longest_wait_limit : longest_bus_limit, limits[i]);
    }
}

void read_timing(const TomlValue& root, Profile& profile) {
    std::vector<TimingTable>& tables = profile.timing;
    if (const auto timing = root.find("timing")) {
        // New tables go before inherited ones, so the first that a file brings is its default.
        std::ptrdiff_t added = 0;
        for (const TomlValue& section : timing->members()) {
            const auto found = find_timing_table(tables, section.name());
            TimingTable table =
                found != tables.end() ? *found : TimingTable{.name = printable(section.name())};
            read_timing_table(section, tables, table);
            const auto place = found != tables.end() ? tables.erase(found) : tables.begin() + added++;
            tables.insert(place, std::move(table));
        }
    }
    if (const auto list = root.find("timing_tables")) keep_listed_tables(*list, tables);
    for (const TimingTable& table : tables) {
        for (const Bus bus : profile.buses) require_bus_limits(root, table, bus);
    }
}

void read_execution(const TomlValue& section, Execution& execution) {
    section.allow({"source", "advisory", "clear", "home", "instruction", "data", "after_flag", "address_lag",
                   "longest_busy", "slowest"});
    if (const auto slowest = section.find("slowest")) {
        slowest->allow({"source", "advisory", "clear", "home", "instruction", "data", "after_flag"});
    }
    update_execution_time(section, "clear", execution.clear);
    update_execution_time(section, "home", execution.home);
    update_execution_time(section, "instruction", execution.instruction);
    update_execution_time(section, "data", execution.data);
    if (const auto after_flag = section.find("after_flag")) {
        execution.after_flag = after_flag->is_false() ? std::nullopt : std::optional(ExecutionTime{});
    }
    if (execution.after_flag) update_execution_time(section, "after_flag", *execution.after_flag);
    update_limit(section, "address_lag", longest_wait_limit, execution.address_lag);
    if (const auto longest = section.find("longest_busy")) {
        execution.longest_busy = read_limit(*longest, section, longest_wait_limit);
    }
}

void read_initialisation(const TomlValue& section, Initialisation& init) {
    section.allow({"source", "advisory", "power_on", "wake_up_waits", "steps", "wait_after_lone_nibble",
                   "late_function_set", "wake_ups_on_eight_lines", "follower_wait",
                   "follower_wait_on_parallel", "reset_wait", "unpowered_input"});
    update_limit(section, "power_on", longest_wait_limit, init.power_on);
    update_limit(section, "reset_wait", longest_wait_limit, init.reset_wait);
    if (const auto ban = section.find("unpowered_input"))
        init.unpowered_input = ban->is_false() ? "" : read_prose(*ban);
    update_limit(section, "follower_wait", longest_wait_limit, init.follower_wait);
    if (const auto value = section.find("follower_wait_on_parallel"))
        init.follower_wait_on_parallel = value->flag();
    if (const auto value = section.find("wake_ups_on_eight_lines"))
        init.wake_ups_on_eight_lines = value->flag();
    if (const auto waits = section.find("wake_up_waits")) {
        init.wake_up_waits.clear();
        for (const TomlValue& wait : waits->elements())
            init.wake_up_waits.push_back(read_limit(wait, section, longest_wait_limit));
        if (!init.wake_up_waits.empty() && init.wake_up_waits.size() != 2) {
            waits->fail("give two waits, after the first and the second wake-up, or none");
        }
    }
    if (const auto steps = section.find("steps")) {
        init.steps.clear();
        for (const TomlValue& step : steps->elements())
            init.steps.push_back(init_step_values[step.choice(init_step_keys)]);
        if (!init.steps.empty() && !section.find("source"))
            steps->fail("these steps have no source; add one to [init]");
    }
    if (const auto source = section.find("source")) init.source = read_prose(*source);
    if (const auto wait = section.find("wait_after_lone_nibble")) init.wait_after_lone_nibble = wait->flag();
    if (const auto ban = section.find("late_function_set"))
        init.late_function_set = ban->is_false() ? "" : read_prose(*ban);
}

std::string_view init_step_key(Instruction step) {
    return init_step_keys.at(
        static_cast<std::size_t>(std::ranges::find(init_step_values, step) - init_step_values.begin()));
}

const TimingTable& timing_table(const Profile& profile, const std::string& name) {
    if (name.empty()) return profile.timing.front();
    const auto found = find_timing_table(profile.timing, name);
    if (found == profile.timing.end()) {
        throw Error(fmt::format("{} has no timing table '{}'; it has {}", profile.id, printable(name),
                                fmt::join(timing_table_names(profile.timing), ", ")));
    }
    return *found;
}

const std::optional<Limit>& power_on_limit(const Profile& profile, const TimingTable& table) {
    return table.power_on ? table.power_on : profile.init.power_on;
}

}  // namespace lcdscope
