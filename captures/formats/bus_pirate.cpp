// The log of the Bus Pirate's I²C sniffer: "[0x4E+0x30+]". It has no times.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "captures/formats/formats.hpp"
#include "captures/stream/i2c_drawing.hpp"
#include "captures/support/numbers.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

/// "0x4E+": a byte, and whether it was acknowledged.
constexpr std::size_t logged_byte_size = 5;

std::optional<std::uint8_t> logged_byte(std::string_view text) {
    if (text.size() < logged_byte_size || lower_case(text.substr(0, 2)) != "0x" ||
        (text[4] != '+' && text[4] != '-'))
        return std::nullopt;
    return whole_number<std::uint8_t>(text.substr(2, 2), 16);
}

class BusPirateReader : public I2cDrawing {
public:
    BusPirateReader(Input input, const ReadOptions& options) : I2cDrawing(options), input_(std::move(input)) {
        begin("Bus Pirate I²C log", Origin::untimed_packets, pace / 10,
              {one_picosecond, {pace / 10, one_picosecond.den}, "the log has no times"});
    }

    std::optional<double> progress() const override { return input_.progress(); }

private:
    /// The made-up time from one byte to the next.
    static constexpr Picoseconds pace = 1'000'000'000;

    bool read_more() override {
        while (!full()) {
            const std::string_view text = input_.peek(logged_byte_size);
            if (text.empty() || !take(text)) return finish();
        }
        return true;
    }

    /// False at a half-written last byte.
    bool take(std::string_view text) {
        const char c = text[0];
        std::size_t size = 1;
        if (c == '\n' || c == '\r') {
            line_ += c == '\n' || !text.starts_with("\r\n") ? 1 : 0;
            place_ = Place::line_start;
        } else if (place_ == Place::prompt || c == ' ' || c == '\t') {
            // The terminal's own lines are no traffic.
        } else if (c == '[' || c == ']') {
            if (c == ']') draw_stop();
            address_due_ = c == '[';
            place_ = Place::traffic;
        } else if (const auto value = logged_byte(text)) {
            take_byte(*value, text[4] == '+');
            size = logged_byte_size;
        } else if (place_ == Place::line_start && !text.starts_with("0x")) {
            place_ = Place::prompt;
        } else if (text.size() < logged_byte_size && text.find_first_of("\r\n]") == std::string_view::npos) {
            truncated_ = fmt::format("the file ends in the middle of line {}", line_);
            return false;
        } else {
            input_.fail(fmt::format("line {}: {} is not a byte such as 0x4E+", line_, excerpt(text)));
        }
        input_.consume(size);
        return true;
    }

    void take_byte(std::uint8_t value, bool ack) {
        const Picoseconds time = last_time().value_or(0) + pace;
        if (time > max_ticks / 2)
            input_.fail(fmt::format("line {}: the log has more than the limit of 10^9 bytes", line_));
        std::exchange(address_due_, false) ? draw_address(time, value, ack) : draw_data(time, value, ack);
        place_ = Place::traffic;
    }

    bool finish() {
        if (!truncated_) truncated_ = input_.cut();
        if (!last_time()) input_.fail(fmt::format("line {}: the log holds no whole address", line_));
        draw_end();
        return false;
    }

    Input input_;
    enum class Place : std::uint8_t { line_start, prompt, traffic } place_ = Place::line_start;
    bool address_due_ = false;
    std::uint64_t line_ = 1;
};

/// One of the first lines starts with a frame.
bool looks_like_bus_pirate(std::string_view text) {
    while (!text.empty()) {
        const std::string_view line = trim(text.substr(0, text.find_first_of("\r\n")));
        const std::size_t first = line.find_first_not_of("[] ");
        if (first != std::string_view::npos && line.find('[') < first && logged_byte(line.substr(first)))
            return true;
        text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size() - 1) + 1);
    }
    return false;
}

}  // namespace

std::unique_ptr<Source> open_bus_pirate(Candidate& candidate) {
    if (!looks_like_bus_pirate(candidate.input.peek(2048))) return nullptr;
    return std::make_unique<BusPirateReader>(std::move(candidate.input), candidate.options);
}

}  // namespace lcdscope
