#pragma once

#include "captures/stream/lattice.hpp"
#include "captures/stream/reader.hpp"

namespace lcdscope {

/// A Source for a list of I²C bytes. It draws SCL and SDA so that each byte is acknowledged at its own time;
/// all other edges are made up.
class I2cDrawing : public Reader {
protected:
    explicit I2cDrawing(const ReadOptions& options) : Reader(options.count_edges) {}

    /// Fills in the header. `bit` is the clock period to draw, where there is room for it.
    void begin(std::string format, Origin origin, Picoseconds bit, Timebase timebase);
    /// A START, and the address with its read bit. `time` is that of the ninth rising edge of SCL.
    void draw_address(Picoseconds time, std::uint8_t value, bool ack);
    /// Outside a frame it draws nothing: a list may begin in the middle of one.
    void draw_data(Picoseconds time, std::uint8_t value, bool ack);
    void draw_stop();
    /// Draws what is still due after the last byte.
    void draw_end();

    /// The time of the last byte, if there was one.
    std::optional<Picoseconds> last_time() const { return now_; }

private:
    void push_byte(std::uint8_t value, bool ack);
    void draw_until(Picoseconds time);

    /// Levels for each quarter of a bit: those that follow the last byte, and those that lead up to the next.
    std::vector<Levels> after_;
    std::vector<Levels> before_;
    Picoseconds quarter_ = 1;
    std::optional<Picoseconds> now_;
    bool in_frame_ = false;
};

}  // namespace lcdscope
