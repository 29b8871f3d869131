#pragma once

#include <algorithm>
#include <array>

#include "conformance/rules/ledger/finding.hpp"

namespace lcdscope {

/// Every rule. Among findings of one severity, those of an earlier rule are the likelier cause and come
/// first.
inline constexpr auto rule_table = std::to_array<RuleInfo>({
    {"capture.undersampled", Severity::warning, "Strobes are so short that the analyzer may have missed some",
     "capture again at a higher sample rate"},
    {"capture.glitch", Severity::warning, "Spikes or double edges were set aside",
     "connect the analyzer's ground lead close to the display, and shorten the wires"},
    {"capture.missing-pin", Severity::unresolved, "The traffic needs a line that no channel has",
     "put a probe on that line, and capture again"},
    {"capture.inverted", Severity::warning, "Lines only make sense upside down",
     "probe at the display's own pins, or say what is inverted with --invert"},
    {"capture.ambiguous", Severity::unresolved, "Two assignments of channels to pins fit about equally well",
     "give the pins with --pins, or capture the initialisation too"},
    {"capture.other-controller", Severity::unresolved,
     "The traffic is for a controller that lcdscope has no model of",
     "use the listing of lcdscope decode, and judge the waits by that controller's datasheet"},
    {"capture.unanswered", Severity::unresolved, "No display answered the reads of a simulated driver",
     "attach a display to the simulation, as lcdscope run does; if there is one, make the data pins inputs "
     "to read"},
    {"capture.truncated", Severity::warning, "The file ends early; it is checked as far as it goes",
     "save or copy the capture again"},
    {"capture.untimed", Severity::unresolved, "The capture has no times, so no wait can be judged",
     "record the bus with a logic analyzer"},
    {"capture.partial-strobe", Severity::note,
     "A strobe began before the capture did, or while the pins floated",
     "nothing is needed; a pull-down on E keeps the display quiet while the MCU boots"},
    {"capture.other-display", Severity::note, "A second display is on the same wires",
     "check it in a run of its own"},
    {"power.lost", Severity::violation, "The supply drops and the driver goes on without initialising",
     "steady the supply, and initialise the display again after a drop"},
    {"power.unpowered", Severity::violation, "The bus is driven while the supply is off",
     "hold every line to the display low, or let it float, while its supply is off"},
    {"power.reset-timing", Severity::violation, "RES# comes too soon after the supply",
     "wait longer between switching the supply on and pulsing RES#"},
    {"wiring.expander", Severity::warning, "The driver is written for another backpack",
     "tell the driver which expander and wiring the board has"},
    {"wiring.stuck", Severity::warning, "A line never moves although the traffic needs it to",
     "check that line for a break or a short, and that its probe is on"},
    {"wiring.swapped", Severity::warning, "The traffic only makes sense with some lines exchanged",
     "exchange the wires, the probes, or the pin numbers in the firmware"},
    {"protocol.no-ack", Severity::violation, "The display's I²C address is never acknowledged",
     "scan the bus for the right address: a PCF8574 is at 0x20 to 0x27, a PCF8574A at 0x38 to 0x3F"},
    {"protocol.framing", Severity::violation, "A serial frame is cut or malformed",
     "send every frame whole, in the datasheet's format"},
    {"protocol.contention", Severity::violation, "The MCU and the display drive a data line at once",
     "make the data pins inputs before the strobe of a read, and outputs only after it"},
    {"protocol.undriven", Severity::violation, "The display takes a line that the MCU has left an input",
     "make the pin an output before the first strobe, and again after each read"},
    {"busy.early-poll", Severity::violation, "The busy flag is read before it is valid",
     "use fixed delays until the third wake-up has been sent"},
    {"protocol.nibble-sync", Severity::violation, "The halves of a byte lose their pairing",
     "give every byte, read or written, exactly two strobes; look for a glitch on E or a second writer"},
    {"init.power-on", Severity::violation, "The first instruction comes too soon after power-on",
     "wait longer before the first instruction"},
    {"init.wait", Severity::violation, "A wait between the wake-ups is too short",
     "wait longer between the wake-ups"},
    {"init.follower-wait", Severity::violation,
     "The display is switched on too soon after its voltage follower",
     "wait longer between Follower Control and switching the display on"},
    {"busy.stuck", Severity::violation, "The busy flag never clears",
     "check R/W and DB7, make the data pins inputs while reading, and check that the display has power"},
    {"timing.pulse-width", Severity::violation, "A strobe or clock phase is too short",
     "hold the line for longer"},
    {"timing.cycle", Severity::violation, "Strobes or clocks follow each other too fast, or too slowly",
     "change the bus speed"},
    {"timing.address-setup", Severity::violation, "RS or R/W changes too close to the start of the strobe",
     "set RS and R/W in a step of their own before the strobe"},
    {"timing.address-hold", Severity::violation, "RS or R/W changes too soon after the strobe",
     "end the strobe in a step of its own before changing RS or R/W"},
    {"timing.data-setup", Severity::violation, "Data changes too close to the latching edge",
     "set the data earlier"},
    {"timing.data-hold", Severity::violation, "Data changes too soon after the latching edge",
     "end the strobe in a step of its own before changing the data"},
    {"timing.read-delay", Severity::violation, "A read ends before its data can be valid",
     "hold the strobe for longer before sampling the data"},
    {"timing.cs-setup", Severity::violation, "The chip is selected too late", "lower CS# earlier"},
    {"timing.cs-hold", Severity::violation, "The chip is deselected too soon", "raise CS# later"},
    {"timing.reset-pulse", Severity::violation, "RES# is low too briefly", "hold RES# low for longer"},
    {"timing.edge-rate", Severity::violation, "E rises or falls too slowly",
     "shorten the wire, or drive it more strongly"},
    {"level.supply", Severity::violation, "The supply is outside the module's range",
     "run the display from a supply within its range, and check that it holds under the backlight's load"},
    {"level.high", Severity::violation, "A line does not reach the input high level",
     "use a level shifter, or run the display from the logic's supply"},
    {"level.low", Severity::violation, "A line does not reach the input low level",
     "check the ground connection and the pull-ups"},
    {"busy.write", Severity::violation, "A write comes while the controller is still executing",
     "wait longer, or poll the busy flag"},
    {"busy.read", Severity::violation, "A data read comes while the controller is still executing",
     "wait longer, or poll the busy flag"},
    {"expect.mismatch", Severity::violation, "A cell or flag differs from the expectation",
     "mend the firmware or, if the screen is right, rewrite the expectation with lcdscope screen"},
    {"init.sequence", Severity::warning, "Steps of the initialisation are missing or out of order",
     "follow the datasheet's initialisation"},
    {"init.warm-restart", Severity::warning,
     "The initialisation does not recover from every state that an MCU-only reset can leave",
     "start with the three wake-ups (nibbles 3, 3, 3) and then the nibble 2"},
    {"state.command-set", Severity::warning,
     "Text is sent while an SSD1311's extended or OLED command set is still on",
     "leave the OLED set with 0x78, then the extended set with 0x28"},
    {"state.cgram-text", Severity::warning, "Text goes into CGRAM",
     "set a DDRAM address after defining a glyph"},
    {"state.row-offset", Severity::warning, "Rows are addressed as on another display",
     "tell the driver the right size"},
    {"state.row-spill", Severity::warning, "Text runs past the end of a row",
     "set the address at the start of each row"},
    {"state.utf8", Severity::warning, "UTF-8 is sent to a character ROM",
     "send the ROM's own code, or define a custom glyph"},
    {"state.encoding", Severity::warning,
     "A one-byte code page is sent to a ROM that has the character elsewhere", "send the ROM's own code"},
    {"state.control-code", Severity::warning, "CR, LF or another code shows a glyph that was never defined",
     "send no control codes; set the address to start a new row"},
    {"state.display-off", Severity::warning, "Text is written but the display is never switched on",
     "send Display Control 0x0C"},
    {"state.follower-off", Severity::warning, "Text is written but the voltage follower is never switched on",
     "under IS=1, send the contrast, Power Control and Follower Control (such as 0x6C), then wait 200 ms"},
    {"state.flicker", Severity::warning, "The display is cleared and rewritten on every pass",
     "clear once, then overwrite the cells that change and pad with spaces"},
    {"state.address-range", Severity::warning, "An address lies outside DDRAM",
     "use an address that the datasheet defines"},
    {"state.readback", Severity::warning,
     "The chip answers with other data or another address than it should hold",
     "make every data pin an input before a read, and set R/W low again after it"},
    {"protocol.reserved", Severity::warning, "A code or bit that the datasheet does not define",
     "send only codes that the datasheet defines"},
    {"protocol.undefined-level", Severity::warning, "A line is x or z at a latch",
     "give the signal a value before the strobe, in the reset branch too"},
    {"protocol.stale-read", Severity::warning, "A data read that the datasheet calls invalid",
     "set the address just before reading"},
    {"busy.margin", Severity::warning, "The waits suit only a typical or fast oscillator",
     "wait longer, or poll the busy flag"},
});

constexpr bool pattern_matches(std::string_view pattern, std::string_view id) {
    if (pattern.ends_with('*')) return id.starts_with(pattern.substr(0, pattern.size() - 1));
    return id == pattern || id.substr(0, id.find('.')) == pattern;
}

/// A rule of the table. It is written as its id, "busy.write", and one that is misspelt does not compile.
class RuleId {
public:
    consteval RuleId(const char* id) {  // NOLINT(google-explicit-constructor)
        while (rule_table.at(index_).id != id) ++index_;
    }
    /// For an id that comes as data. Throws Error.
    static RuleId named(std::string_view id) {
        return RuleId(static_cast<std::size_t>(&rule_info(id) - all_rules().data()));
    }

    constexpr const RuleInfo& info() const { return rule_table[index_]; }
    constexpr std::string_view id() const { return info().id; }
    bool operator==(const RuleId&) const = default;

private:
    constexpr explicit RuleId(std::size_t index) : index_(index) {}

    std::size_t index_ = 0;
};

/// Ids and groups with spaces between, "busy.write state", checked as RuleId is.
class RuleSet {
public:
    consteval RuleSet(const char* patterns) : patterns_(patterns) {  // NOLINT(google-explicit-constructor)
        for (std::string_view rest = patterns_; !rest.empty();) {
            const std::string_view pattern = take_word(rest);
            std::size_t index = 0;
            while (!pattern_matches(pattern, rule_table.at(index).id)) ++index;
        }
    }

    constexpr bool has(std::string_view id) const {
        for (std::string_view rest = patterns_; !rest.empty();) {
            if (pattern_matches(take_word(rest), id)) return true;
        }
        return false;
    }

private:
    static constexpr std::string_view take_word(std::string_view& text) {
        const std::string_view word = text.substr(0, text.find(' '));
        text.remove_prefix(std::min(word.size() + 1, text.size()));
        return word;
    }

    std::string_view patterns_;
};

inline bool is(const Finding& finding, RuleSet rules) { return rules.has(finding.rule); }

}  // namespace lcdscope
