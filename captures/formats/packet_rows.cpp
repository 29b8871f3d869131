#include "captures/formats/packet_rows.hpp"

#include <algorithm>

#include "captures/support/numbers.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

std::optional<std::uint8_t> parse_logic_character(std::string_view text) {
    constexpr std::pair<std::string_view, char> names[] = {{"COMMA", ','}, {"' '", ' '},  {"\\r", '\r'},
                                                           {"\\n", '\n'},  {"\\t", '\t'}, {"\\0", '\0'},
                                                           {"\\\\", '\\'}, {"\"\"", '"'}};
    if (text.size() == 1) return text[0];
    for (const auto& [name, character] : names) {
        if (text == name) return character;
    }
    if (text.starts_with("\\x")) return whole_number<std::uint8_t>(text.substr(2), 16);
    if (text.size() < 3 || !text.starts_with('\'') || !text.ends_with('\'')) return std::nullopt;
    return whole_number<std::uint8_t>(text.substr(1, text.size() - 2));
}

std::optional<bool> parse_answer(std::string_view text, std::string_view yes, std::string_view no) {
    const std::string word = squeezed(text);
    if (word == yes) return true;
    return word == no || word.starts_with("missing") ? std::optional(false) : std::nullopt;
}

}  // namespace

std::optional<std::uint8_t> parse_logic_byte(std::string_view text, bool ascii) {
    if (const std::size_t hex = text.rfind("(0x"); hex != std::string_view::npos && text.ends_with(')'))
        return whole_number<std::uint8_t>(text.substr(hex + 3, text.size() - hex - 4), 16);
    if (ascii) return parse_logic_character(text);
    const auto value = parse_bus_cell(text.starts_with("0b") ? squeezed(text) : std::string(text), 10);
    return value && *value <= UINT8_MAX ? std::optional<std::uint8_t>(*value) : std::nullopt;
}

std::optional<PacketRows> PacketRows::find(std::string_view text) {
    constexpr std::size_t most_title_lines = 8;
    PacketRows rows;
    CsvFraming& framing = rows.framing_;
    framing.line_end = line_end_of(text);
    for (std::string_view rest = text; !rest.empty() && framing.preamble_lines <= most_title_lines;) {
        const std::string_view line = framing.take_line(rest);
        ++framing.preamble_lines;
        framing.preamble_bytes = text.size() - rest.size();
        if (rows.read_heading(line)) return rows;
    }
    return std::nullopt;
}

bool PacketRows::read_heading(std::string_view line) {
    for (const char separator : {',', ';', '\t', '|'}) {
        split_cells(line, framing_.separator = separator, cells_);
        headings_.clear();
        for (const std::string_view heading : cells_) headings_.push_back(squeezed(heading));
        const auto has = [&](std::initializer_list<std::string_view> wanted) {
            return std::ranges::all_of(
                wanted, [&](std::string_view one) { return std::ranges::count(headings_, one) > 0; });
        };
        if (has({"time[s]", "packetid", "address", "data", "read/write"}) &&
            (has({"ack/nak"}) || has({"ack"}))) {
            std::ranges::replace(headings_, std::string("ack/nak"), std::string("ack"));
            table_ = Table::packets;
        } else if (has({"time[s]", "analyzername", "decodedprotocolresult"})) {
            table_ = Table::results;
        } else if (has({"type", "starttime", "duration", "ack", "address", "read"})) {
            table_ = Table::frames;
        } else {
            continue;
        }
        return true;
    }
    return false;
}

// As ASCII, a byte may be a lone quotation mark or a space, which must not be taken for CSV's own.
void PacketRows::split(std::string_view line) {
    if (line.ends_with('\r')) line.remove_suffix(1);
    if (std::ranges::count(line, framing_.separator) + 1 != std::ssize(headings_))
        return split_cells(line, framing_.separator, cells_);
    cells_.clear();
    for (std::size_t at = 0; at <= line.size();) {
        std::string_view text = line.substr(at, line.find(framing_.separator, at) - at);
        at += text.size() + 1;
        if (text != " ") text = trim(text);
        if (text.size() >= 2 && text.front() == '"' && text.back() == '"')
            text = text.substr(1, text.size() - 2);
        cells_.push_back(text);
    }
}

std::string_view PacketRows::cell(std::string_view heading) const {
    const std::size_t n = std::ranges::find(headings_, heading) - headings_.begin();
    return n < std::min(cells_.size(), headings_.size()) ? cells_[n] : "";
}

std::optional<PacketRow> PacketRows::parse(std::string_view line) {
    if (is_csv_remark(line)) return PacketRow{};
    split(line);
    return table_ == Table::packets   ? parse_packet()
           : table_ == Table::results ? parse_result()
                                      : parse_frame();
}

// An address has a row of its own only if nothing answered it.
std::optional<PacketRow> PacketRows::parse_packet() const {
    const auto read = parse_answer(cell("read/write"), "read", "write");
    const auto ack = parse_answer(cell("ack"), "ack", "nak");
    if (ack && cell("address").empty()) return PacketRow{};
    if (!read || !ack) return std::nullopt;
    return PacketRow{.kind = trim(cell("data")).empty() ? PacketRow::Kind::address : PacketRow::Kind::data,
                     .time = cell("time[s]"),
                     .address = cell("address"),
                     .packet = cell("packetid"),
                     .data = cell("data"),
                     .read = *read,
                     .ack = *ack};
}

bool PacketRows::is_own_analyzer(std::string_view name, bool shows_i2c) {
    if (!analyzer_ && shows_i2c) analyzer_ = name;
    return analyzer_ == name;
}

// "Setup Write to [0x4E] + ACK", then "0x08 + ACK".
std::optional<PacketRow> PacketRows::parse_result() {
    const std::string_view text = cell("decodedprotocolresult");
    const bool setup = text.starts_with("Setup Write to [") || text.starts_with("Setup Read to [");
    if (text.empty()) return std::nullopt;
    if (!is_own_analyzer(cell("analyzername"), setup)) return PacketRow{};
    const std::size_t plus = text.rfind(" + ");
    const auto ack =
        plus == std::string_view::npos ? std::nullopt : parse_answer(text.substr(plus + 3), "ack", "nak");
    if (!ack) return std::nullopt;
    if (!setup)
        return PacketRow{.kind = PacketRow::Kind::data,
                         .time = cell("time[s]"),
                         .data = text.substr(0, plus),
                         .ack = *ack};
    const std::size_t first = text.find('[') + 1;
    return PacketRow{.kind = PacketRow::Kind::address,
                     .time = cell("time[s]"),
                     .address = text.substr(first, std::max(plus, first + 1) - first - 1),
                     .read = text.starts_with("Setup Read"),
                     .ack = *ack};
}

std::optional<PacketRow> PacketRows::parse_frame() {
    const std::string type = lower_case(cell("type"));
    if (type.empty()) return std::nullopt;
    if (!is_own_analyzer(cell("name"), type == "address" && !cell("read").empty())) return PacketRow{};
    PacketRow row{.time = cell("starttime"), .duration = cell("duration")};
    if (type == "stop") row.kind = PacketRow::Kind::stop;
    if (type == "start" || type == "stop") return row;
    // A byte that a STOP cuts short has an error in place of its acknowledge.
    const auto ack = cell("error").empty() ? parse_answer(cell("ack"), "true", "false") : false;
    const auto read = type == "address" ? parse_answer(cell("read"), "true", "false") : false;
    if (!ack || !read || (type != "address" && type != "data")) return std::nullopt;
    row.kind = type == "address" ? PacketRow::Kind::address : PacketRow::Kind::data;
    (type == "address" ? row.address : row.data) = cell(type);
    row.read = *read;
    row.ack = *ack;
    return row;
}

}  // namespace lcdscope
