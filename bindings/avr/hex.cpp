// Intel HEX. libsimavr has a reader, but it prints its complaints and carries on.

#include <fmt/format.h>

#include <algorithm>

#include "bindings/avr/image.hpp"
#include "captures/support/error.hpp"
#include "captures/support/numbers.hpp"
#include "captures/support/text.hpp"

namespace lcdscope::avr {
namespace {

enum RecordType : std::uint8_t {
    data_record,
    end_of_file,
    segment_address,
    start_segment,
    linear_address,
    start_linear
};

struct Record {
    unsigned type = 0;
    unsigned offset = 0;
    std::string data;
};

Record parse_record(std::string_view line) {
    // The length, two bytes of address, the type and the checksum.
    constexpr std::size_t framing = 5;
    if (line[0] != ':') throw Error(excerpt(line) + " does not start with a colon");
    std::string bytes;
    unsigned sum = 0;
    for (std::size_t at = 1; at < line.size(); at += 2) {
        const auto byte = whole_number<std::uint8_t>(line.substr(at, 2), 16);
        if (!byte) throw Error(excerpt(line.substr(at, 2)) + " is not a byte in hexadecimal");
        bytes += static_cast<char>(*byte);
        sum += *byte;
    }
    const auto byte = [&](std::size_t n) -> unsigned { return static_cast<std::uint8_t>(bytes[n]); };
    if (line.size() % 2 == 0 || bytes.size() < framing || bytes.size() != framing + byte(0))
        throw Error("the record is not as long as it says");
    if (sum % 0x100 != 0) throw Error("the checksum is wrong");
    return {byte(3), byte(1) << 8 | byte(2), bytes.substr(4, byte(0))};
}

std::uint64_t base_of(const Record& record) {
    if (record.data.size() != 2) throw Error("an address record must have two bytes");
    const unsigned value =
        static_cast<std::uint8_t>(record.data[0]) << 8 | static_cast<std::uint8_t>(record.data[1]);
    return std::uint64_t{value} << (record.type == linear_address ? 16 : 4);
}

}  // namespace

Image parse_hex(std::string_view text) {
    Image image;
    std::uint64_t base = 0;
    for (std::size_t number = 1; !text.empty(); ++number) {
        const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
        const std::string_view line = trim(text.substr(0, end));
        text.remove_prefix(std::min(end + 1, text.size()));
        if (line.empty()) continue;
        try {
            const Record record = parse_record(line);
            if (record.type == end_of_file) return image;
            if (record.type > start_linear)
                throw Error(fmt::format("there is no record type {}", record.type));
            if (record.type == data_record) image.load(base + record.offset, record.data);
            if (record.type == segment_address || record.type == linear_address) base = base_of(record);
        } catch (const Error& error) {
            throw Error(fmt::format("line {}: {}", number, error.what()));
        }
    }
    throw Error("it is cut off: the end-of-file record is missing");
}

}  // namespace lcdscope::avr
