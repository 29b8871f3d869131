#include "conformance/rules/registry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

using enum Severity;

/// Among findings of one severity, those of an earlier rule are the likelier cause and are reported first.
constexpr auto rules = std::to_array<RuleInfo>({
    {"capture.undersampled", warning, "Strobes are so short that the analyzer may have missed some",
     "capture again at a higher sample rate"},
    {"capture.ambiguous", unresolved, "Two assignments of channels to pins fit about equally well",
     "give the pins with --pins, or capture the initialisation too"},
    {"capture.truncated", warning, "The file ends early; it is checked as far as it goes",
     "save or copy the capture again"},
    {"capture.partial-strobe", note, "A strobe began before the capture did, or while the pins floated",
     "nothing is needed; a pull-down on E keeps the display quiet while the MCU boots"},
    {"wiring.expander", warning, "The driver is written for another backpack",
     "tell the driver which expander and wiring the board has"},
    {"wiring.stuck", warning, "A line never moves although the traffic needs it to",
     "check that line for a break or a short, and that its probe is on"},
    {"wiring.swapped", warning, "The traffic only makes sense with some lines exchanged",
     "exchange the wires, the probes, or the pin numbers in the firmware"},
    {"protocol.no-ack", violation, "The display's I²C address is never acknowledged",
     "scan the bus for the right address: a PCF8574 is at 0x20 to 0x27, a PCF8574A at 0x38 to 0x3F"},
    {"protocol.framing", violation, "A serial frame is cut or malformed",
     "send every frame whole, in the datasheet's format"},
    {"busy.early-poll", violation, "The busy flag is read before it is valid",
     "use fixed delays until the third wake-up has been sent"},
    {"protocol.nibble-sync", violation, "The halves of a byte lose their pairing",
     "give every byte, read or written, exactly two strobes; look for a glitch on E or a second writer"},
    {"init.power-on", violation, "The first instruction comes too soon after power-on",
     "wait longer before the first instruction"},
    {"init.wait", violation, "A wait between the wake-ups is too short", "wait longer between the wake-ups"},
    {"busy.stuck", violation, "The busy flag never clears",
     "check R/W and DB7, make the data pins inputs while reading, and check that the display has power"},
    {"timing.pulse-width", violation, "A strobe or clock phase is too short", "hold the line for longer"},
    {"timing.cycle", violation, "Strobes or clocks follow each other too fast, or too slowly",
     "change the bus speed"},
    {"timing.address-setup", violation, "RS or R/W changes too close to the start of the strobe",
     "set RS and R/W in a step of their own before the strobe"},
    {"timing.address-hold", violation, "RS or R/W changes too soon after the strobe",
     "end the strobe in a step of its own before changing RS or R/W"},
    {"timing.data-setup", violation, "Data changes too close to the latching edge", "set the data earlier"},
    {"timing.data-hold", violation, "Data changes too soon after the latching edge",
     "end the strobe in a step of its own before changing the data"},
    {"timing.read-delay", violation, "A read ends before its data can be valid",
     "hold the strobe for longer before sampling the data"},
    {"timing.cs-setup", violation, "The chip is selected too late", "lower CS# earlier"},
    {"timing.cs-hold", violation, "The chip is deselected too soon", "raise CS# later"},
    {"timing.reset-pulse", violation, "RES# is low too briefly", "hold RES# low for longer"},
    {"busy.write", violation, "A write comes while the controller is still executing",
     "wait longer, or poll the busy flag"},
    {"busy.read", violation, "A data read comes while the controller is still executing",
     "wait longer, or poll the busy flag"},
    {"expect.mismatch", violation, "A cell or flag differs from the expectation",
     "mend the firmware or, if the screen is right, rewrite the expectation with lcdscope screen"},
    {"init.sequence", warning, "Steps of the initialisation are missing or out of order",
     "follow the datasheet's initialisation"},
    {"init.warm-restart", warning,
     "The initialisation does not recover from every state that an MCU-only reset can leave",
     "start with the three wake-ups (nibbles 3, 3, 3) and then the nibble 2"},
    {"state.command-set", warning, "Text is sent while an SSD1311's extended or OLED command set is still on",
     "leave the OLED set with 0x78, then the extended set with 0x28"},
    {"state.cgram-text", warning, "Text goes into CGRAM", "set a DDRAM address after defining a glyph"},
    {"state.row-offset", warning, "Rows are addressed as on another display",
     "tell the driver the right size"},
    {"state.row-spill", warning, "Text runs past the end of a row",
     "set the address at the start of each row"},
    {"state.utf8", warning, "UTF-8 is sent to a character ROM",
     "send the ROM's own code, or define a custom glyph"},
    {"state.display-off", warning, "Text is written but the display is never switched on",
     "send Display Control 0x0C"},
    {"state.flicker", warning, "The display is cleared and rewritten on every pass",
     "clear once, then overwrite the cells that change and pad with spaces"},
    {"state.address-range", warning, "An address lies outside DDRAM",
     "use an address that the datasheet defines"},
    {"state.readback", warning, "The chip answers with other data or another address than it should hold",
     "make every data pin an input before a read, and set R/W low again after it"},
    {"protocol.reserved", warning, "A code or bit that the datasheet does not define",
     "send only codes that the datasheet defines"},
    {"protocol.stale-read", warning, "A data read that the datasheet calls invalid",
     "set the address just before reading"},
    {"busy.margin", warning, "The waits suit only a typical or fast oscillator",
     "wait longer, or poll the busy flag"},
});

}  // namespace

std::string_view to_string(Severity severity) {
    constexpr std::array names{"violation", "warning", "unresolved", "note"};
    return names[static_cast<std::size_t>(severity)];
}

std::span<const RuleInfo> all_rules() { return rules; }

const RuleInfo& rule_info(std::string_view id) {
    const auto* const rule = std::ranges::find(rules, id, &RuleInfo::id);
    if (rule == rules.end())
        throw Error(fmt::format("no rule is called '{}'; lcdscope rules lists them", printable(id)));
    return *rule;
}

bool rule_matches(std::string_view pattern, std::string_view id) {
    if (pattern.ends_with('*')) return id.starts_with(pattern.substr(0, pattern.size() - 1));
    return id == pattern || id.substr(0, id.find('.')) == pattern;
}

}  // namespace lcdscope
