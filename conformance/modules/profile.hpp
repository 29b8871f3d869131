#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "conformance/controllers/controller.hpp"
#include "conformance/controllers/geometry.hpp"
#include "conformance/modules/volts.hpp"
#include "decoder/protocol/measurement.hpp"
#include "decoder/protocol/setup.hpp"

namespace lcdscope {

struct Limit {
    Duration value{};
    std::string symbol;  ///< The datasheet's: "tAS". May be empty.
    std::string source;  ///< Document, revision, table.
    /// Not from the module's or its controller's datasheet, or not the driver's to keep: it can only warn.
    bool advisory = false;
};

/// Indexed by Quantity.
using BusLimits = std::array<std::optional<Limit>, quantity_count>;

struct TimingTable {
    std::string name;  ///< For --timing: "5v".
    std::string description;
    std::array<BusLimits, 4> interfaces;  ///< Indexed by Interface.
    /// Overrides Initialisation::power_on, for a wait that depends on the supply.
    std::optional<Limit> power_on;
};

struct ExecutionTime {
    Limit typical;
    /// On the slowest oscillator, where the datasheet gives a tolerance.
    std::optional<Limit> slowest;
};

struct Execution {
    ExecutionTime clear;
    ExecutionTime home;
    ExecutionTime instruction;
    ExecutionTime data;
    /// How long the address counter may lag after the busy flag clears (tADD), on the slowest oscillator.
    std::optional<Limit> address_lag;
    /// From a busy flag read as 0 to the next write's latch (S6A0069).
    std::optional<ExecutionTime> after_flag;
    /// The longest that the datasheet lets the busy flag stay set.
    Limit longest_busy;
};

struct Initialisation {
    std::optional<Limit> power_on;
    /// After the first and the second wake-up; empty where the datasheet has no wake-ups.
    std::vector<Limit> wake_up_waits;
    /// What the sequence must hold before the first text: function_set, clear, entry_mode and so on.
    std::vector<Instruction> steps;
    std::string source;  ///< Of the sequence.
    /// False where the datasheet sends Function Set as three nibbles with no wait after the first.
    bool wait_after_lone_nibble = true;
    /// The source of a ban on changing N or F later; empty where there is none.
    std::string late_function_set;
    /// False where only the chart for four lines has wake-ups.
    bool wake_ups_on_eight_lines = true;
    /// From switching the voltage follower on to switching the display on.
    std::optional<Limit> follower_wait;
    /// False where only the serial buses' chart has that wait.
    bool follower_wait_on_parallel = true;
    /// From the supply's rise to the reset.
    std::optional<Limit> reset_wait;
    /// The source of a ban on signals while the supply is off; empty where there is none.
    std::string unpowered_input;
};

/// Where a datasheet contradicts itself or its controller's, and what the profile does about it.
struct Erratum {
    std::string says;
    std::string uses;
};

/// A requirement that a logic analyzer cannot see: an edge rate, a voltage.
struct Unobservable {
    std::string name;
    std::string limit;
    std::string source;
};

struct Colours {
    std::uint32_t background = 0;  ///< 0xRRGGBB
    std::uint32_t dot_off = 0;
    std::uint32_t dot_on = 0;
};

struct Profile {
    std::string id;
    std::string name;        ///< "MOP-AL242A"
    std::string controller;  ///< "S6A0069"
    std::string datasheet;
    bool oled = false;
    Colours colours;
    Chip chip;
    std::optional<Geometry> geometry;  ///< Empty for a bare controller.
    std::vector<Bus> buses;
    std::vector<TimingTable> timing;  ///< The default first.
    Execution execution;
    Initialisation init;
    std::vector<Erratum> errata;
    std::vector<Unobservable> unobservable;
    /// The TOML text of this profile, then of each that it inherits from.
    std::vector<std::string> texts;
    VoltLimits volts;
};

/// A built-in module by id, in any letter case, or a user's TOML file by path. Built-in ones are parsed
/// once, on first use; safe to call from several threads. Throws Error.
std::shared_ptr<const Profile> load_profile(const std::string& id_or_path);
/// A profile held in memory. `path` is for messages, and for finding a file that it inherits.
Profile parse_profile(const std::string& text, const std::string& path);
/// The modules, then the bare controllers.
std::vector<std::string> builtin_profile_ids();

/// The default table when `name` is empty. Throws Error, listing the tables.
const TimingTable& timing_table(const Profile& profile, const std::string& name);
/// The power-on wait that goes with `table`, if the datasheets give one.
const std::optional<Limit>& power_on_limit(const Profile& profile, const TimingTable& table);
/// The serial limits of a backpack's own chip, all advisory.
const BusLimits& expander_limits(Bus bus);

struct QuantityInfo {
    Quantity quantity;
    std::string_view key;    ///< In a profile and in JSON: "address_setup".
    std::string_view title;  ///< "RS and R/W set-up"
    std::string_view rule;   ///< "timing.address-setup"
    bool maximum;
};
const QuantityInfo& quantity_info(Quantity quantity);

/// Indexed by Interface, as a profile spells them.
inline constexpr std::array<std::string_view, 4> interface_keys{"6800", "8080", "spi", "i2c"};
/// A step of Initialisation::steps as a profile spells it: "function_set".
std::string_view init_step_key(Instruction step);

}  // namespace lcdscope
