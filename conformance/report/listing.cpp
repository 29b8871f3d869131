#include "conformance/report/listing.hpp"

#include <fmt/format.h>

#include "conformance/report/json_values.hpp"

namespace lcdscope {
namespace {

/// Descriptions start with a word of ours, so a spreadsheet never takes one for a formula.
std::string csv_field(const std::string& text) {
    std::string field = "\"";
    for (const char c : text) field.append(c == '"' ? 2 : 1, c);
    return field + "\"";
}

}  // namespace

std::string hex_digits(unsigned value, unsigned known, int digits) {
    std::string text = fmt::format("{:02X}", value);
    if (known < 0xF0) text[0] = '?';
    if ((known & 0xF) != 0xF) text[1] = '?';
    return text.substr(0, digits);
}

std::string_view to_string(Access access) {
    constexpr std::array names{"instruction", "data", "status", "read", "reset"};
    return names[static_cast<std::size_t>(access)];
}

Listing::Listing(Format format, bool transactions, std::function<void(std::string_view)> write)
    : format_(format), transactions_(transactions), write_(std::move(write)) {}

void Listing::on_start(const Header& header, const Setup& setup, const Profile& /*profile*/) {
    timebase_ = header.timebase;
    data_lines_ = bus_info(setup.bus).data_lines;
    two_chips_ = setup.pins.has(Pin::e2);
    if (format_ != Format::csv) return;
    write_(transactions_ ? "time,chip,rs,rw,data,pulse,address_setup,data_setup,partial\n"
                         : "time,chip,access,value,description,dropped,uncertain\n");
}

void Listing::on_transaction(const Transaction& t) {
    if (!transactions_) return;
    const double time = timebase_.seconds(t.latch);
    const std::string digits = hex_digits(t.data, t.known, data_lines_ == 4 ? 1 : 2);
    const std::array<Ticks, 3> intervals{t.latch - t.start, t.start - t.address_changed,
                                         t.latch - t.data_changed};
    const auto seconds = [&](int i) { return timebase_.seconds(intervals[i]); };
    if (format_ == Format::csv) {
        return write_(fmt::format("{},{},{:d},{:d},0x{},{},{},{},{:d}\n", time, t.chip + 1, t.rs, t.read,
                                  digits, seconds(0), seconds(1), seconds(2), t.partial));
    }
    if (format_ == Format::jsonl) {
        const std::string data = digits.find('?') != std::string::npos
                                     ? "null"
                                     : fmt::to_string(data_lines_ == 4 ? t.data >> 4 : t.data);
        return write_(fmt::format(
            R"({{"time":{},"chip":{},"rs":{:d},"rw":{:d},"data":{},"pulse":{},"address_setup":{},"data_setup":{},"partial":{}}})"
            "\n",
            time, t.chip + 1, t.rs, t.read, data, seconds(0), seconds(1), seconds(2), t.partial));
    }
    const auto length = [&](int i) { return format_duration(timebase_.duration(intervals[i])); };
    const std::string measured =
        t.partial ? "start not captured"
        : data_lines_ == 0
            ? "took " + length(0)
            : fmt::format("strobe {}, address set-up {}, data set-up {}", length(0), length(1), length(2));
    write_(fmt::format("{:14.9f}  {}RS={:d} RW={:d} DB={}  {}\n", time,
                       two_chips_ ? fmt::format("E{} ", t.chip + 1) : "", t.rs, t.read, digits, measured));
}

void Listing::on_step(const Step& step, const Display& /*display*/) {
    if (transactions_) return;
    const Operation& op = step.operation;
    const double time = timebase_.seconds(op.latch);
    const std::string digits = op.access == Access::reset ? "--" : hex_digits(op.value, op.known, 2);
    const std::string text = describe(op, step.effect);
    if (format_ == Format::csv) {
        return write_(fmt::format("{},{},{},0x{},{},{:d},{:d}\n", time, op.chip + 1, to_string(op.access),
                                  digits, csv_field(text), step.dropped, op.uncertain));
    }
    if (format_ == Format::jsonl) {
        const bool rs = op.access == Access::data_write || op.access == Access::data_read;
        return write_(fmt::format(
            R"({{"time":{},"chip":{},"access":"{}","rs":{:d},"rw":{:d},"value":{},"known":{},"description":{},"dropped":{},"uncertain":{}}})"
            "\n",
            time, op.chip + 1, to_string(op.access), rs, op.is_read(), op.value & op.known, op.known,
            json_text(text), step.dropped, op.uncertain));
    }
    write_(fmt::format("{:14.9f}  {}{:<11} {}  {}{}{}{}\n", time,
                       two_chips_ ? fmt::format("E{} ", op.chip + 1) : "", to_string(op.access), digits, text,
                       step.effect.reserved != nullptr ? fmt::format("  [{}]", step.effect.reserved) : "",
                       step.dropped ? "  [while busy]" : "", op.uncertain ? "  [uncertain]" : ""));
}

}  // namespace lcdscope
