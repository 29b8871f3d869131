// Tables of decoded I²C packets from Saleae's Logic 1 and 2.
#include <fmt/format.h>

#include <algorithm>

#include "captures/formats/formats.hpp"
#include "captures/formats/packet_rows.hpp"
#include "captures/stream/i2c_drawing.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

/// The clock period of standard-mode I²C, which is drawn where a table allows a slower one.
constexpr Picoseconds standard_i2c_bit = 10'000'000;
/// With its acknowledge.
constexpr int clocks_in_byte = 9;

std::optional<Int128> table_time(std::string_view cell) {
    const auto time = parse_time_cell(cell);
    return time ? time->scaled(12) : std::nullopt;
}

/// What the first rows tell of a table's conventions.
struct PacketHabits {
    bool ascii = false;
    /// An address is printed with its read bit, as Logic 1 does unless told otherwise.
    bool wide_addresses = false;
    /// Logic 2 may give every packet the same number.
    bool numbers_packets = false;
    Int128 origin = 0;
    /// The shortest time from one row's byte to the next.
    Picoseconds shortest_gap = max_ticks;
    /// The clock period or, where the table has no durations, the longest that it can be.
    Picoseconds bit = max_ticks;
};

/// Only an odd address written to, or one above 0x7F, proves the width. Otherwise it is the one that puts
/// more rows where port expanders and displays answer.
bool has_wide_addresses(std::span<const PacketRow> rows, bool ascii) {
    const auto usual = [](int address) { return address >= 0x20 && address <= 0x3F ? 1 : 0; };
    int votes = 0;
    for (const PacketRow& row : rows) {
        const auto address = parse_logic_byte(row.address, ascii);
        if (!address) continue;
        if (*address > 0x7F) return true;
        if (*address % 2 == 1 && !row.read) return false;
        votes += usual(*address >> 1) - usual(*address);
    }
    return votes > 0;
}

void measure_clock(std::span<const PacketRow> rows, PacketHabits& habits) {
    constexpr Int128 longest = one_picosecond.den;
    std::vector<Picoseconds> durations;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const Int128 duration = table_time(rows[i].duration).value_or(0);
        if (duration > 0) durations.push_back(static_cast<Picoseconds>(std::min(duration, longest)));
        const Int128 gap =
            i == 0 ? 0 : table_time(rows[i].time).value_or(0) - table_time(rows[i - 1].time).value_or(0);
        if (gap <= 0 || gap > longest) continue;
        // A new packet's address has no row, but takes its time.
        const bool address_between =
            rows[i].kind == PacketRow::Kind::data && rows[i].packet != rows[i - 1].packet;
        habits.shortest_gap = std::min(habits.shortest_gap, static_cast<Picoseconds>(gap));
        habits.bit = std::min(habits.bit,
                              static_cast<Picoseconds>(gap) / (clocks_in_byte * (address_between ? 2 : 1)));
    }
    // A duration ends half a clock early, at the last falling edge.
    std::ranges::sort(durations);
    if (!durations.empty()) habits.bit = durations[durations.size() / 2] * 2 / (2 * clocks_in_byte - 1);
    habits.bit = habits.bit == max_ticks ? standard_i2c_bit : std::max<Picoseconds>(habits.bit, 1);
}

/// None if the table starts with no bytes of I²C.
std::optional<PacketHabits> find_packet_habits(PacketRows parser, std::string_view text) {
    constexpr std::size_t enough_rows = 2048;
    std::vector<PacketRow> rows;
    text.remove_prefix(parser.framing().preamble_bytes);
    while (!text.empty() && rows.size() < enough_rows) {
        const std::optional<PacketRow> row = parser.parse(parser.framing().take_line(text));
        if (row && (row->kind == PacketRow::Kind::address || row->kind == PacketRow::Kind::data))
            rows.push_back(*row);
    }
    if (rows.empty()) return std::nullopt;
    const auto unreadable = [&](bool ascii) {
        return std::ranges::count_if(rows, [&](const PacketRow& row) {
            return !parse_logic_byte(row.kind == PacketRow::Kind::data ? row.data : row.address, ascii);
        });
    };
    PacketHabits habits{.ascii = unreadable(true) < unreadable(false)};
    habits.wide_addresses =
        parser.table() != PacketRows::Table::frames && has_wide_addresses(rows, habits.ascii);
    habits.numbers_packets = std::ranges::any_of(
        rows, [&](const PacketRow& row) { return !row.packet.empty() && row.packet != "0"; });
    const Int128 first = table_time(rows[0].time).value_or(0);
    habits.origin = first > max_ticks / 2 ? first : 0;
    measure_clock(rows, habits);
    return habits;
}

class PacketTableReader : public I2cDrawing {
public:
    PacketTableReader(Input input, PacketRows rows, const PacketHabits& habits, const ReadOptions& options)
        : I2cDrawing(options),
          rows_(std::move(rows)),
          lines_(std::move(input), rows_.framing()),
          habits_(habits),
          bit_(rows_.table() == PacketRows::Table::frames ? habits.bit
                                                          : std::min(habits.bit, standard_i2c_bit)) {
        // A byte takes effect on its ninth clock, which the table places to within a clock period.
        begin(
            fmt::format("Saleae table of I²C packets, with {}-bit addresses", habits.wide_addresses ? 8 : 7),
            Origin::packets, bit_,
            {one_picosecond, {habits.bit, one_picosecond.den}, "one clock of the I²C bus"});
    }

    std::optional<double> progress() const override { return lines_.input().progress(); }

private:
    bool read_more() override {
        while (!full()) {
            const std::optional<std::string_view> line = lines_.next();
            if (!line) return finish(lines_.input().cut());
            const std::optional<PacketRow> row = rows_.parse(*line);
            // A data row of Logic 2's table ends in its byte, which may have lost a digit.
            const bool may_be_short = row && row->kind == PacketRow::Kind::data &&
                                      line->ends_with(row->data) &&
                                      !(row->data.starts_with("0x") && row->data.size() == 4);
            if (lines_.unterminated() && (!row || may_be_short)) return finish(lines_.cut_in_line());
            if (!row) lines_.fail(fmt::format("{} is not a row of I²C packets", excerpt(*line)));
            take(*row);
        }
        return true;
    }

    void take(const PacketRow& row) {
        if (row.kind == PacketRow::Kind::other) return;
        if (row.kind == PacketRow::Kind::stop) return draw_stop();
        const Picoseconds start = picoseconds(row.time, habits_.origin);
        if (start < last_start_) lines_.fail("time goes backwards; the rows must be in order");
        const Picoseconds ack_clock =
            start + (row.duration.empty() ? 8 * bit_ : picoseconds(row.duration, 0) - bit_ / 2);
        if (row.kind == PacketRow::Kind::address) {
            if (rows_.table() != PacketRows::Table::frames) draw_stop();
            draw_address(ack_clock, address_byte(row), row.ack);
            packet_ = {address_byte(row), std::nullopt};
        } else {
            if (!row.address.empty()) enter_packet(row, start, ack_clock);
            draw_data(ack_clock, byte(row.data), row.ack);
        }
        last_start_ = start;
    }

    /// Draws the address of a row's packet, unless the row goes on with the last one.
    void enter_packet(const PacketRow& row, Picoseconds start, Picoseconds ack_clock) {
        const std::uint8_t address = address_byte(row);
        const bool same_address = packet_ && packet_->address == address;
        // Without numbers, the time that an address takes is all that tells packets apart.
        const bool follows_at_once = start - last_start_ < habits_.shortest_gap / 4 * 7;
        const bool goes_on =
            same_address &&
            (habits_.numbers_packets && packet_->number ? packet_->number == row.packet : follows_at_once);
        packet_ = {address, std::string(row.packet)};
        if (goes_on) return;
        draw_stop();
        const Picoseconds halfway = last_time() ? *last_time() + (ack_clock - *last_time()) / 2 : -max_ticks;
        draw_address(std::max(ack_clock - clocks_in_byte * bit_, halfway), address, true);
    }

    std::uint8_t byte(std::string_view text) const {
        const auto value = parse_logic_byte(text, habits_.ascii);
        if (!value)
            lines_.fail(fmt::format("{} is not a byte; export the table in hexadecimal", excerpt(text)));
        return *value;
    }

    std::uint8_t address_byte(const PacketRow& row) const {
        const int address = byte(row.address) >> (habits_.wide_addresses ? 1 : 0);
        if (address > 0x7F)
            lines_.fail(fmt::format("{} is not a 7-bit address, as the others are", excerpt(row.address)));
        return address << 1 | (row.read ? 1 : 0);
    }

    Picoseconds picoseconds(std::string_view cell, Int128 origin) const {
        const auto time = table_time(cell);
        if (!time) lines_.fail(fmt::format("{} is not a time", excerpt(cell)));
        if (*time - origin > max_ticks / 4 || *time - origin < -max_ticks / 4)
            lines_.fail("the time is beyond the limit of 6 days");
        return static_cast<Picoseconds>(*time - origin);
    }

    bool finish(std::optional<std::string> cut) {
        if (!last_time()) lines_.fail("the table holds no whole address");
        truncated_ = std::move(cut);
        draw_end();
        return false;
    }

    struct Packet {
        std::uint8_t address;
        /// None after a row that has only the address.
        std::optional<std::string> number;
    };

    PacketRows rows_;
    CsvLines lines_;
    PacketHabits habits_;
    Picoseconds bit_;
    Picoseconds last_start_ = -max_ticks;
    std::optional<Packet> packet_;
};

}  // namespace

std::unique_ptr<Source> open_packet_table(Candidate& candidate) {
    const std::optional<PacketRows> rows = PacketRows::find(candidate.input.peek(2048));
    const auto habits = rows ? find_packet_habits(*rows, candidate.input.peek(1 << 20)) : std::nullopt;
    if (!habits) return nullptr;
    return std::make_unique<PacketTableReader>(std::move(candidate.input), *rows, *habits, candidate.options);
}

}  // namespace lcdscope
