#pragma once

#include "captures/formats/csv_cells.hpp"
#include "captures/formats/csv_lines.hpp"

namespace lcdscope {

/// A row of a table of I²C packets from Saleae's Logic, with its numbers still as text.
struct PacketRow {
    enum class Kind : std::uint8_t { other, address, data, stop };

    Kind kind = Kind::other;
    /// The first rising edge of SCL, and the time from there to the end of the acknowledge, if it is given.
    std::string_view time;
    std::string_view duration;
    /// In the table of packets each row of data has the address too, and the number of its packet.
    std::string_view address;
    std::string_view packet;
    std::string_view data;
    bool read = false;
    bool ack = false;
};

/// The three tables that Logic exports.
class PacketRows {
public:
    enum class Table : std::uint8_t {
        packets,  ///< Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK
        results,  ///< Time [s], Analyzer Name, Decoded Protocol Result
        frames,   ///< name,type,start_time,duration,"ack","address","read","data"
    };

    /// None unless one of the first lines of `text` is the heading of such a table.
    static std::optional<PacketRows> find(std::string_view text);

    Table table() const { return table_; }
    const CsvFraming& framing() const { return framing_; }
    /// None for a row that is damaged. Those of other analyzers than the first one of I²C are Kind::other.
    std::optional<PacketRow> parse(std::string_view line);

private:
    bool read_heading(std::string_view line);
    void split(std::string_view line);
    std::string_view cell(std::string_view heading) const;
    std::optional<PacketRow> parse_packet() const;
    std::optional<PacketRow> parse_result();
    std::optional<PacketRow> parse_frame();
    bool is_own_analyzer(std::string_view name, bool shows_i2c);

    Table table_ = Table::packets;
    CsvFraming framing_;
    std::vector<std::string> headings_;
    std::vector<std::string_view> cells_;
    std::optional<std::string> analyzer_;
};

/// A byte in one of Logic's radixes: 0x4E, 0b 0100 1110, "N (0x4E)", and 78 or, if `ascii`, N, '8' or \x08.
std::optional<std::uint8_t> parse_logic_byte(std::string_view text, bool ascii);

}  // namespace lcdscope
