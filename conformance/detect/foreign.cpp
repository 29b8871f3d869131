#include "conformance/detect/foreign.hpp"

#include <fmt/format.h>

#include <utility>

#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

// The bits of Function Set that open another command set.
constexpr std::uint8_t set_bit_0 = 0x01;
constexpr std::uint8_t set_bit_1 = 0x02;
constexpr std::uint8_t set_bit_2 = 0x04;
/// Extended Function Set with NW=1. To an HD44780 it is "display off, blink on".
constexpr std::uint8_t extended_four_lines = 0x09;

constexpr ForeignController st7920{"ST7920",
                                   "graphic rows, each after two addresses, with bit 2 of Function Set on"};
constexpr ForeignController ks0073{"KS0073", "four-line mode, selected with bit 2 of Function Set on"};
constexpr ForeignController ssd1803a{
    "SSD1803A", "an SSD1311's extended commands together with an ST7032's drive settings"};

bool is_drive_code(Byte code) { return code && *code >= 0x50 && *code < opcode::set_ddram_address; }

std::uint8_t bits_reversed(std::uint8_t byte) {
    unsigned reversed = 0;
    for (int bit = 0; bit < 8; ++bit) reversed |= (byte >> bit & 1) << (7 - bit);
    return static_cast<std::uint8_t>(reversed);
}

std::string_view foreign_on(const Excerpt& excerpt, int clock, int data) {
    const PinMap i2c{{Pin::scl, clock}, {Pin::sda, data}};
    const Setup spi{Bus::ssd1311_spi, {{Pin::sck, clock}, {Pin::mosi, data}}};
    for (const Setup& link : {Setup{Bus::i2c, i2c, 0x3C}, Setup{Bus::i2c, i2c, 0x3D}, spi}) {
        Sampler sampler;
        sampler.run(*make_bus_decoder(link, excerpt.timebase, sampler), excerpt.edges);
        // A few whole frames are more than other traffic makes by chance.
        constexpr std::size_t fewest_bytes = 8;
        if (sampler.transactions.size() < fewest_bytes || sampler.malformed > 1) continue;
        ForeignSigns signs;
        for (Transaction& t : sampler.transactions) {
            if (const auto found = signs.take({.access = access_of(t), .value = t.data})) return found->name;
            t.data = bits_reversed(t.data);
        }
        // An ST7920's start byte is the SSD1311's, and its bits come in the opposite order: its datasheet
        // V4.0, p. 26.
        if (link.bus == spi.bus && assess(sampler.transactions, Dialect::hitachi, 0).structure() > 0)
            return st7920.name;
    }
    return "";
}

}  // namespace

std::optional<ForeignController> ForeignSigns::take(const Operation& op) {
    if (!op.is_write() || op.known != 0xFF || op.uncertain) return std::nullopt;
    if (op.access == Access::instruction) return take_instruction(op.value);
    previous_.reset();
    four_lines_under_bit_2_ = false;
    // An HD44780's driver may set an address twice now and then, but not for row after row.
    constexpr int telling_rows = 8;
    graphic_rows_ += std::exchange(after_two_addresses_, false) && (function_set_ & set_bit_2) != 0 ? 1 : 0;
    return graphic_rows_ == telling_rows ? std::optional(st7920) : std::nullopt;
}

std::optional<ForeignController> ForeignSigns::take_instruction(std::uint8_t code) {
    const Byte previous = std::exchange(previous_, code);
    // The second is an ST7920's horizontal address, which has four bits.
    after_two_addresses_ =
        previous >= opcode::set_ddram_address && code >> 4 == opcode::set_ddram_address >> 4;
    if (code >= opcode::set_ddram_address && previous < opcode::set_ddram_address &&
        (function_set_ & set_bit_2) == 0)
        graphic_rows_ = 0;
    if (opcode::of(code) == opcode::function_set) {
        function_set_ = code;
        const bool left = std::exchange(four_lines_under_bit_2_, false) && (code & set_bit_2) == 0;
        return left ? std::optional(ks0073) : std::nullopt;
    }
    const std::uint8_t set_bits = function_set_ & (set_bit_0 | set_bit_1 | set_bit_2);
    four_lines_under_bit_2_ |= code == extended_four_lines && set_bits == set_bit_2;
    // Its second bias bit is in the SSD1311's Double Height instruction.
    const bool bias_bit = opcode::of(code) == opcode::shift && (code & 0x02) != 0;
    extended_under_bit_1_ |=
        (set_bits & ~set_bit_2) == set_bit_1 && (code == extended_four_lines || bias_bit);
    drive_settings_ |= (set_bits & ~set_bit_2) == set_bit_0 && is_drive_code(code) && is_drive_code(previous);
    return extended_under_bit_1_ && drive_settings_ ? std::optional(ssd1803a) : std::nullopt;
}

std::string describe_foreign_serial(const Header& header, const Excerpt& excerpt) {
    constexpr std::size_t most_lines = 3;
    for (const int clock : excerpt.busiest(most_lines, 0)) {
        for (const int data : excerpt.busiest(most_lines, Levels{1} << clock)) {
            const std::string_view name = foreign_on(excerpt, clock, data);
            if (name.empty()) continue;
            return fmt::format("\n  {} and {} carry the traffic of an {}, which lcdscope has no model of",
                               printable(header.channels[clock].name), printable(header.channels[data].name),
                               name);
        }
    }
    return "";
}

}  // namespace lcdscope
