// The first byte of a write to an MCP23008 picks a register, and the others go to it and to those after it.

#include "decoder/buses/backpack.hpp"
#include "decoder/buses/i2c_device.hpp"

namespace lcdscope {
namespace {

class Mcp23008 final : public I2cDevice {
public:
    Mcp23008(std::uint8_t address, std::unique_ptr<Port> port, Sink& sink)
        : I2cDevice(address, sink), port_(std::move(port)) {}

    enum Register : std::uint8_t { iodir = 0x00, ipol = 0x01, iocon = 0x05, gpio = 0x09, olat = 0x0A };
    /// The bit of IOCON that keeps the register pointer from moving on.
    static constexpr std::uint8_t seqop = 0x20;

private:
    void on_write(const I2cByte& byte, int position) override {
        if (position == 0) {
            pointer_ = byte.value;
            return;
        }
        if (pointer_ == iocon) pointer_stays_ = (byte.value & seqop) != 0;
        if (pointer_ == ipol) inverted_ = byte.value;
        if (pointer_ == iodir) {
            inputs_ = byte.value;
            pointer_stays_ = pointer_stays_.value_or(false);
        }
        if (pointer_ == gpio || pointer_ == olat) latch_ = byte.value;
        if (pointer_ == iodir || pointer_ == gpio || pointer_ == olat) {
            port_->on_outputs({byte.ack_clock, Levels{latch_} & ~Levels{inputs_}, inputs_});
        }
        advance();
    }

    void on_read(const I2cByte& byte) override {
        if (pointer_ == gpio) port_->on_read(byte.value ^ (inverted_ & inputs_));
        advance();
    }

    // A capture that missed the chip's set-up is taken to have the pointer stay on the port: no working
    // driver runs on from OLAT into IODIR.
    void advance() {
        if (pointer_stays_.value_or(pointer_ >= gpio)) return;
        pointer_ = pointer_ >= olat ? iodir : pointer_ + 1;
    }

    std::unique_ptr<Port> port_;
    std::uint8_t pointer_ = 0;
    std::uint8_t inputs_ = 0;
    std::uint8_t inverted_ = 0;
    std::uint8_t latch_ = 0;
    std::optional<bool> pointer_stays_;
};

constexpr std::array<AddressRange, 1> mcp23008_addresses{{{0x20, 0x27}}};

std::vector<HostFrame> mcp23008_frames(std::span<const std::uint8_t> outputs, bool first) {
    std::vector<HostFrame> frames;
    if (first) frames = {{.bytes = {Mcp23008::iocon, Mcp23008::seqop}}, {.bytes = {Mcp23008::iodir, 0x00}}};
    std::vector<std::uint8_t>& bytes = frames.emplace_back().bytes;
    bytes.push_back(Mcp23008::gpio);
    for (const std::uint8_t byte : outputs) bytes.push_back(byte);
    return frames;
}

}  // namespace

extern constinit const BusDescriptor mcp23008_bus{
    .info = {Bus::mcp23008, "mcp23008", "MCP23008 backpack", Interface::m6800, 4, true, i2c_pins,
             backpack_extras},
    .link = Link::i2c,
    .addresses = mcp23008_addresses,
    .usual_address = 0x20,
    .is_own_write = [](std::uint8_t first) { return first == Mcp23008::gpio || first == Mcp23008::olat; },
    .listen_i2c = [](Hookup h) -> std::unique_ptr<I2cListener> {
        return std::make_unique<Mcp23008>(h.setup.address.value(), std::move(h.port), h.sink);
    },
    .frames_of_outputs = mcp23008_frames,
};

}  // namespace lcdscope
