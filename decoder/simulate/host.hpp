#pragma once

// Simulated traffic for the tests, the examples and the benchmark.

#include <string_view>

#include "captures/stream/waveform.hpp"
#include "decoder/protocol/setup.hpp"

namespace lcdscope {

struct HostFrame;

/// The defaults keep to every built-in module's datasheet, with room to spare at 24 MHz.
struct HostTiming {
    static constexpr Duration ns{1000};

    Duration address_setup = 500 * ns;
    Duration pulse = 1000 * ns;
    /// Before the latch. Data changes inside the strobe if this is shorter than `pulse`.
    Duration data_setup = 1250 * ns;
    Duration address_hold = 500 * ns;
    Duration data_hold = 500 * ns;
    Duration cs_setup = 500 * ns;
    Duration cs_hold = 500 * ns;
    Duration read_delay = 50 * ns;
    Duration read_hold = 250 * ns;
    /// From the latch of a high half to that of its low half.
    Duration between_nibbles = 4000 * ns;
    /// From the last latch of an operation to the first of the next.
    Duration after_byte = 70'000 * ns;
    Duration after_clear = 6'500'000 * ns;
    /// Serial buses: the clock's phases, and how long after its falling edge the data changes.
    Duration clock_high = 5200 * ns;
    Duration clock_low = 5200 * ns;
    Duration data_delay = 1000 * ns;
};

/// A driver on one of the buses. Its channels are named after the pins, in Pin order.
class Host {
public:
    /// `extras` are the optional pins that are captured. A backpack has its usual wiring, and I²C its usual
    /// address.
    explicit Host(Bus bus, const std::vector<Pin>& extras = {}, const HostTiming& initial = {});

    HostTiming timing;
    Setup setup;
    /// Whether I²C bytes are acknowledged.
    bool answers = true;
    /// Whether the host ends a frame whose address nobody acknowledges.
    bool heeds_nack = true;
    /// Bit 0 for E, bit 1 for E2.
    unsigned enables = 1;
    /// A backpack driver that sets RS in the byte that raises E.
    bool hasty = false;

    /// The datasheet's initialisation after 50 ms of silence, ending with the display on and cleared.
    Host& init();
    /// The same for an SSD1311, with four lines or two.
    Host& init_ssd1311(bool four_lines);
    Host& command(std::uint8_t code);
    Host& data(std::uint8_t code);
    Host& text(std::string_view codes);
    Host& at(std::uint8_t address, std::string_view codes) { return command(0x80 | address).text(codes); }
    /// A whole read, which the display answers with `answer`.
    Host& read(bool rs, std::uint8_t answer);
    /// One strobe of a parallel bus or a backpack; on four lines it carries the high half of `lines`.
    Host& strobe(bool rs, std::uint8_t lines, bool is_read = false);
    Host& nibble(std::uint8_t value, bool rs = false) { return strobe(rs, value << 4); }
    /// The next latch comes this long after the last one, or as soon after that as the bus allows.
    Host& gap(Duration latch_to_latch);
    Host& wait(Duration duration);
    Host& set(Pin pin, bool high);

    /// A frame of whole bytes and then `loose_bits` zeros. The address's read bit is `is_read`.
    Host& i2c_frame(std::uint8_t address, const std::vector<std::uint8_t>& bytes, bool is_read = false,
                    int loose_bits = 0);
    /// Clocks out a string of '0' and '1' with the chip selected; `answer` does the same on MISO.
    Host& spi_frame(std::string_view bits, std::string_view answer = {});

    /// With a millisecond of silence at the end.
    Waveform waveform() const;
    Duration now() const { return builder_.now(); }
    Duration last_latch() const { return last_latch_; }

private:
    void transfer(bool rs, std::uint8_t value, bool is_read);
    void parallel_strobe(bool rs, std::uint8_t lines, bool is_read);
    void backpack_strobe(bool rs, std::uint8_t lines, bool is_read);
    void send_outputs(const std::vector<std::uint8_t>& outputs);
    void send(const HostFrame& frame);
    void i2c_bit(bool high);
    void wait_until(Duration time);
    bool four_lines() const { return bus_info(setup.bus).data_lines == 4; }

    WaveformBuilder builder_;
    Duration last_latch_{};
    Duration next_latch_{};
    bool expander_ready_ = false;
};

}  // namespace lcdscope
