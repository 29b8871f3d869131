// Three-line serial. Each instruction is RS, R/W and eight bits. Data has those two header bits once, then
// bare bytes until CSB rises. A read has eight dummy clocks between its header and its first byte.

#include <utility>

#include "decoder/buses/bus.hpp"

namespace lcdscope {
namespace {

/// A clock that has been still this long is not in the middle of a frame.
constexpr Duration ws0010_quiet = std::chrono::milliseconds{10};

class Ws0010Spi final : public SpiListener {
public:
    Ws0010Spi(bool has_miso, const Timebase& timebase, Sink& sink)
        : sink_(sink), has_miso_(has_miso), quiet_(timebase.ticks(ws0010_quiet)) {}

    void on_selected_at_start(Ticks time) override { joined_ = time; }

    void on_bit(const SpiBit& bit) override {
        if (joined_ != never && bit.time - std::exchange(joined_, never) < quiet_) field_ = Field::lost;
        if (field_ == Field::lost) return;
        ++clocks_;
        if (count_++ == 0 && (field_ == Field::header || streaming_)) start_ = bit.time;
        bits_ = bits_ << 1 | ((field_ == Field::byte && read_ ? bit.miso : bit.mosi) ? 1 : 0);
        if (count_ < (field_ == Field::header ? 2 : 8)) return;
        end_field(bit.time);
        count_ = 0;
        bits_ = 0;
    }

    void on_deselect(Ticks time) override {
        const bool whole = field_ == Field::lost || (count_ == 0 && (field_ == Field::header || streaming_));
        // Hardware SPI sends whole bytes, so such drivers pad the frame with zeros, which the chip drops.
        const bool padded = clocks_ > 8 && clocks_ % 8 == 0 && bits_ == 0 && (streaming_ || !(rs_ || read_));
        if (!whole && !padded) {
            sink_.on_incident(
                {Incident::Kind::framing, start_, time, 0, "CSB rose in the middle of a frame"});
        }
        field_ = Field::header;
        joined_ = never;
        streaming_ = false;
        clocks_ = 0;
        count_ = 0;
        bits_ = 0;
    }

    bool inside_byte() const override { return field_ == Field::byte && count_ > 0; }

private:
    enum class Field : std::uint8_t { header, dummy, byte, lost };

    void end_field(Ticks time) {
        if (field_ == Field::header) {
            rs_ = (bits_ & 2) != 0;
            read_ = (bits_ & 1) != 0;
        }
        if (field_ != Field::byte) {
            field_ = field_ == Field::header && read_ ? Field::dummy : Field::byte;
            return;
        }
        Transaction t = serial_byte(start_, time, bits_, rs_);
        t.read = read_;
        if (read_ && !has_miso_) t.known = 0;
        sink_.on_transaction(t);
        streaming_ = rs_;
        if (!rs_) field_ = Field::header;
    }

    Sink& sink_;
    bool has_miso_;
    Ticks quiet_;
    Ticks joined_ = never;
    Ticks start_ = 0;
    Field field_ = Field::header;
    bool rs_ = false;
    bool read_ = false;
    bool streaming_ = false;
    std::uint64_t clocks_ = 0;
    int count_ = 0;
    unsigned bits_ = 0;
};

constexpr std::array ws0010_spi_pins{Pin::sck, Pin::mosi, Pin::cs};
constexpr std::array ws0010_spi_extras{Pin::miso, Pin::vdd};

HostFrame ws0010_spi_frame(const Transaction& byte) {
    const std::string rs = byte.rs ? "1" : "0";
    if (!byte.read) return {.bits = rs + "0" + bit_string(byte.data, 8)};
    return {.bits = rs + "1" + std::string(16, '0'),
            .answer = std::string(10, '0') + bit_string(byte.data, 8)};
}

}  // namespace

extern constinit const BusDescriptor ws0010_spi_bus{
    .info = {Bus::ws0010_spi, "ws0010-spi", "serial bus", Interface::spi, 0, false, ws0010_spi_pins,
             ws0010_spi_extras},
    .link = Link::spi,
    .odd_frames = true,
    .listen_spi = [](Hookup h) -> std::unique_ptr<SpiListener> {
        return std::make_unique<Ws0010Spi>(h.setup.pins.has(Pin::miso), h.timebase, h.sink);
    },
    .frame_of_byte = ws0010_spi_frame,
};

}  // namespace lcdscope
