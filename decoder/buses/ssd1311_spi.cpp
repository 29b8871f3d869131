// A start byte is five ones, R/W, D/C and a zero. Each written byte is D0-D3, four zeros, D4-D7, four zeros,
// so five ones in a row can only be a start byte: that frames the stream even with CS# tied low.

#include "decoder/buses/bus.hpp"

namespace lcdscope {
namespace {

class Ssd1311Spi final : public SpiListener {
public:
    Ssd1311Spi(bool has_miso, Sink& sink) : sink_(sink), has_miso_(has_miso) {}

    void on_bit(const SpiBit& bit) override {
        ones_ = bit.mosi ? std::min(ones_ + 1, 0xFF) : 0;
        if (ones_ == sync_ones && field_ != Field::sync) return synchronise(bit.time);
        switch (field_) {
            case Field::hunting: break;
            case Field::sync: return on_sync_bit(bit);
            case Field::header: return on_header_bit(bit);
            case Field::payload: return on_payload_bit(bit);
        }
    }

    // Some hosts raise CS# after every eight clocks; the chip only resets its bit counter then.
    void on_deselect(Ticks time) override {
        if (inside_byte()) lose(time, "CS# rose in the middle of a byte");
        ones_ = 0;
    }

    void on_restart(Ticks time) override {
        if (inside_byte() || (field_ == Field::payload && count_ != 0))
            lose(time, "the clock stopped in the middle of a byte");
        ones_ = 0;
    }

    bool inside_byte() const override {
        return field_ == Field::payload ? count_ % 8 != 0 : field_ != Field::hunting;
    }

private:
    enum class Field : std::uint8_t { hunting, sync, header, payload };
    static constexpr int sync_ones = 5;

    void synchronise(Ticks time) {
        const bool cut = field_ == Field::payload && count_ != sync_ones - 1;
        if (cut) lose(time, "a start byte came in the middle of a byte");
        // Stray ones may then have run into the start byte, and would pass for a read.
        strays_ = cut || (field_ == Field::hunting && !has_miso_);
        if (field_ == Field::hunting) start_ = time;
        field_ = Field::sync;
        count_ = 0;
    }

    void on_sync_bit(const SpiBit& bit) {
        if (bit.mosi) {
            count_ = std::min(count_ + 1, 3);
            return;
        }
        // The zero that ends the run is R/W, D/C or the last bit, by how many ones came after the five.
        if (strays_ || count_ > 2) count_ = 0;
        read_ = count_ > 0;
        rs_ = count_ == 2;
        field_ = Field::header;
        if (++count_ == 3) begin_payload();
    }

    void on_header_bit(const SpiBit& bit) {
        if (++count_ == 2) {
            rs_ = bit.mosi;
        } else if (bit.mosi) {
            lose(bit.time, "a start byte did not end in a zero");
        } else {
            begin_payload();
        }
    }

    void begin_payload() {
        field_ = Field::payload;
        count_ = 0;
        bits_ = 0;
    }

    void on_payload_bit(const SpiBit& bit) {
        if (count_ == 0) start_ = bit.time;
        bits_ |= ((read_ ? bit.miso : bit.mosi) ? 1U : 0U) << count_;
        if (++count_ < (read_ ? 8 : 16)) return;
        if (!read_ && (bits_ & 0xF0F0) != 0)
            return lose(bit.time, "the four bits after a nibble were not zeros");
        Transaction t = serial_byte(start_, bit.time, read_ ? bits_ : (bits_ & 0x0F) | bits_ >> 4, rs_);
        t.read = read_;
        if (read_ && !has_miso_) t.known = 0;
        sink_.on_transaction(t);
        begin_payload();
    }

    void lose(Ticks time, const char* what) {
        sink_.on_incident({Incident::Kind::framing, start_, time, 0, what});
        field_ = Field::hunting;
    }

    Sink& sink_;
    bool has_miso_;
    Field field_ = Field::hunting;
    Ticks start_ = 0;
    bool strays_ = false;
    bool rs_ = false;
    bool read_ = false;
    int ones_ = 0;
    int count_ = 0;
    unsigned bits_ = 0;
};

constexpr std::array ssd1311_spi_pins{Pin::sck, Pin::mosi};
constexpr std::array ssd1311_spi_extras{Pin::cs, Pin::miso, Pin::res, Pin::vdd};

HostFrame ssd1311_spi_frame(const Transaction& byte) {
    const std::string start = std::string("11111") + (byte.read ? '1' : '0') + (byte.rs ? '1' : '0') + '0';
    if (byte.read) return {.bits = start + "00000000", .answer = "00000000" + bit_string(byte.data, 8, true)};
    return {.bits = start + bit_string((byte.data & 0x0F) | (byte.data & 0xF0) << 4, 16, true)};
}

}  // namespace

extern constinit const BusDescriptor ssd1311_spi_bus{
    .info = {Bus::ssd1311_spi, "ssd1311-spi", "SPI", Interface::spi, 0, false, ssd1311_spi_pins,
             ssd1311_spi_extras},
    .link = Link::spi,
    .listen_spi = [](Hookup h) -> std::unique_ptr<SpiListener> {
        return std::make_unique<Ssd1311Spi>(h.setup.pins.has(Pin::miso), h.sink);
    },
    .frame_of_byte = ssd1311_spi_frame,
};

}  // namespace lcdscope
