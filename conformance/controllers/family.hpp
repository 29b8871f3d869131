#pragma once

#include <functional>
#include <variant>

#include "conformance/controllers/controller.hpp"
#include "conformance/controllers/geometry.hpp"
#include "conformance/controllers/layout.hpp"
#include "conformance/controllers/screen.hpp"
#include "decoder/protocol/setup.hpp"

namespace lcdscope {

/// Where a cell of the glass takes its character from, before any display shift.
struct Tap {
    int line = 0;
    int offset = 0;
    Cell::Part part = Cell::Part::whole;
};

/// What an instruction says of the family, in traffic whose controller is not known.
enum class Claim : std::uint8_t {
    none,      ///< It means what it does to an HD44780.
    possible,  ///< It is one of the family's own, but an HD44780's driver may send it too.
    start_up,  ///< The same, in a place that tells, unless the driver began with Hitachi's wake-ups.
    usual,     ///< It is one that all of the family's drivers send, inside its own command set.
    telling,   ///< The same, and it makes no sense to an HD44780.
};

struct Advice {
    std::string message;
    std::string detail;
    std::string fix;
};

/// Text that starts at one of `addresses` is not where the driver means it to be.
struct RowAdvice {
    std::vector<int> addresses;
    Advice advice;
};

/// A register for the report, such as the contrast.
struct Setting {
    std::string_view name;
    std::variant<bool, int> value;
};

/// What a family's own registers amount to for everyone else. The defaults are the HD44780's.
struct Modes {
    bool graphic = false;
    bool six_dots = false;
    bool reverse = false;
    bool inverting_cursor = false;
    /// At most so many codes, from 0 up, select CGRAM.
    int custom_codes = 16;
    /// A bit for each line that a display shift moves.
    unsigned shifting_lines = 0xF;
    /// By which each line is scrolled left.
    std::array<std::uint8_t, 4> scroll_dots{};
    /// Empty until the capture has shown it.
    std::optional<bool> follower_on;
    std::span<const Byte> icons;
};

/// What is known of a controller that was running before the capture began.
struct Joining {
    std::optional<Geometry> glass;
    /// The traffic starts at once, so the first part of an initialisation may have been missed.
    bool mid_traffic = false;
};

/// All that is particular to one family of controllers. Each is defined in its own folder, and listed in
/// families.cpp. Rules and detection ask it; they never test which family they have. A function that is null
/// leaves things as on an HD44780.
struct FamilyInfo {
    Family family;
    /// `family` in a profile, and the built-in module that is assumed when the traffic points to the family.
    std::string_view id;
    /// The timing table that is assumed with it; empty for the module's default.
    std::string_view assumed_timing;
    /// The one after reset first.
    std::span<const Rom> roms;
    /// Of CS# and RES#, those that the chip has.
    std::span<const Pin> control_pins;
    /// The buses that an HD44780 lacks. On one of them, the first family to list it is assumed.
    std::span<const Bus> own_buses;
    /// On an I²C bus that it shares with other families: where it can be, the usual address first.
    std::span<const std::uint8_t> addresses;

    // Instructions.
    void (*execute)(Controller&, const Operation&, Effect&);
    /// Returns whether it took the data access, which otherwise goes to DDRAM or CGRAM.
    bool (*access_data)(Controller&, const Operation&, Effect&) = nullptr;
    /// Amends the answer to a status read, which is the address counter.
    void (*read_status)(Controller&, Effect&) = nullptr;
    Modes (*modes)(const Controller&) = nullptr;
    /// Screen::pixels, in graphic mode.
    std::vector<std::string> (*pixels)(const Controller&) = nullptr;
    /// A line for `decode`; empty where the HD44780's will do.
    std::string (*describe)(const Operation&, const Effect&) = nullptr;
    /// Those that the capture has shown, for the report.
    std::vector<Setting> (*settings)(const Controller&) = nullptr;
    /// It makes the glass's drive voltage itself, once the driver has switched its follower on.
    bool has_follower = false;
    bool clear_undoes_shift = true;

    // The address map.
    Layout (*layout)(const Controller&) = nullptr;
    /// Null where rows 3 and 4 continue rows 1 and 2, and 40x4 glass takes two chips.
    Tap (*tap)(const Controller&, const Layout&, int row, int column) = nullptr;
    /// The glass to assume when `cells` of a line are in use.
    Geometry (*usual_glass)(const Controller&, const Layout&, int cells) = nullptr;

    // Start-up. Both get a controller in the HD44780's state.
    void (*reset)(Controller&) = nullptr;
    void (*join)(Controller&, const Joining&) = nullptr;

    // What gives it away. An instruction that is claimed is executed as this family's, any other as an
    // HD44780's.
    Claim (*claims)(const Controller&, std::uint8_t code, Instruction previous) = nullptr;
    /// Completes "module ID, from ...".
    std::string_view evidence;
    /// On its own bus it is assumed only after a whole start-up that no family has claimed.
    bool known_by_plain_start_up = false;
    /// The busy flag outlasts Clear far longer than an HD44780's does.
    bool clears_slowly = false;

    // Advice.
    /// How to start so that a reset of the MCU alone does no harm, if not by the three wake-ups.
    std::string_view warm_restart_fix;
    /// For text sent with Effect::wrong_command_set; `message` names the set.
    Advice (*command_set_advice)(const Controller&) = nullptr;
    /// For a display that Display Control has switched on, if it is dark all the same.
    std::optional<Advice> (*dark_advice)(const Controller&) = nullptr;
    /// `started` tells whether text was started at an address.
    std::optional<RowAdvice> (*row_advice)(const Layout&, const Geometry&,
                                           const std::function<bool(int)>& started) = nullptr;

    Dialect dialect() const { return dialect_of(family); }
    bool has(Pin control_pin) const;
    bool owns(Bus bus) const;
    bool may_be_at(const Byte& address) const;
};

/// In the order of Family.
std::span<const FamilyInfo* const> all_families();
const FamilyInfo& family_info(Family family);

Modes modes_of(const Controller& controller);

/// Whether the glass shows anything.
bool is_lit(const Controller& controller);

}  // namespace lcdscope
