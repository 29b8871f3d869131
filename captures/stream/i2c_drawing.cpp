#include "captures/stream/i2c_drawing.hpp"

#include <algorithm>

namespace lcdscope {
namespace {

constexpr Levels drawn_scl = 1;
constexpr Levels drawn_sda = 2;
constexpr Levels drawn_idle = drawn_scl | drawn_sda;

}  // namespace

void I2cDrawing::begin(std::string format, Origin origin, Picoseconds bit, Timebase timebase) {
    header_ = {std::move(format), {{"SCL", "", 0}, {"SDA", "", 1}}, std::move(timebase), origin};
    quarter_ = std::max<Picoseconds>(bit / 4, 1);
}

void I2cDrawing::draw_address(Picoseconds time, std::uint8_t value, bool ack) {
    before_ = {in_frame_ ? drawn_sda : drawn_idle, drawn_idle, drawn_scl, drawn_scl, 0};
    in_frame_ = true;
    draw_data(time, value, ack);
}

void I2cDrawing::draw_data(Picoseconds time, std::uint8_t value, bool ack) {
    if (!in_frame_) return;
    push_byte(value, ack);
    draw_until(time);
    const Levels sda = ack ? 0 : drawn_sda;
    after_ = {sda | drawn_scl, sda};
}

void I2cDrawing::draw_stop() {
    if (in_frame_) after_.insert(after_.end(), {0, drawn_scl, drawn_scl, drawn_idle});
    in_frame_ = false;
}

void I2cDrawing::draw_end() {
    draw_until(*now_ + quarter_ * std::ssize(after_));
    end_ = *now_;
}

void I2cDrawing::push_byte(std::uint8_t value, bool ack) {
    for (int bit = 7; bit >= 0; --bit) {
        const Levels sda = (value >> bit & 1) != 0 ? drawn_sda : 0;
        before_.insert(before_.end(), {sda, sda | drawn_scl, sda | drawn_scl, sda});
    }
    const Levels sda = ack ? 0 : drawn_sda;
    before_.insert(before_.end(), {sda, sda | drawn_scl});
}

void I2cDrawing::draw_until(Picoseconds time) {
    const Picoseconds steps = std::max<Picoseconds>(std::ssize(after_) + std::ssize(before_), 1);
    Picoseconds now = now_.value_or(time - steps * quarter_);
    const Picoseconds step = std::clamp<Picoseconds>((time - now) / steps, 1, quarter_);
    for (const Levels levels : after_) add(now += step, levels);
    now = std::max(now, time - step * std::ssize(before_));
    for (const Levels levels : before_) add(now += step, levels);
    now_ = now;
    after_.clear();
    before_.clear();
}

}  // namespace lcdscope
