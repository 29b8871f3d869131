#include "decoder/buses/backpack.hpp"

#include "decoder/buses/i2c_device.hpp"

namespace lcdscope {
namespace {

class DisplayPort final : public Port {
public:
    DisplayPort(const Wiring& wiring, const Timebase& timebase, Sink& sink)
        : bus_(wiring.chip, wiring.outputs, timebase, sink),
          sink_(sink),
          light_(wiring.outputs.mask(Pin::backlight)),
          active_low_(wiring.backlight_active_low) {}

    void on_outputs(const Edge& outputs) override {
        const bool lit = ((outputs.high & light_) != 0) != active_low_;
        if ((light_ & ~outputs.undefined) != 0 && lit != lit_) {
            lit_ = lit;
            sink_.on_incident({Incident::Kind::backlight, outputs.time, outputs.time, lit ? 1 : 0});
        }
        bus_.feed({&outputs, 1});
    }

    void on_read(std::uint8_t levels) override { bus_.port_read(levels); }

private:
    ParallelDecoder bus_;
    Sink& sink_;
    Levels light_;
    bool active_low_;
    std::optional<bool> lit_;
};

class Pcf8574 final : public I2cDevice {
public:
    Pcf8574(std::uint8_t address, std::unique_ptr<Port> port, Sink& sink)
        : I2cDevice(address, sink), port_(std::move(port)) {}

private:
    void on_write(const I2cByte& byte, int /*position*/) override {
        // Every pin is high after power-on, so the first byte with E low makes a falling edge.
        if (!std::exchange(written_, true)) port_->on_outputs({byte.start, 0xFF});
        port_->on_outputs({byte.ack_clock, byte.value});
    }

    void on_read(const I2cByte& byte) override { port_->on_read(byte.value); }

    std::unique_ptr<Port> port_;
    bool written_ = false;
};

class Mcp23008 final : public I2cDevice {
public:
    Mcp23008(std::uint8_t address, std::unique_ptr<Port> port, Sink& sink)
        : I2cDevice(address, sink), port_(std::move(port)) {}

private:
    enum Register : std::uint8_t { iodir = 0x00, ipol = 0x01, iocon = 0x05, gpio = 0x09, olat = 0x0A };
    static constexpr std::uint8_t seqop = 0x20;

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

/// Its latch clock is the decoder's select line: the outputs change when that rises.
class Hc595 final : public SpiListener {
public:
    explicit Hc595(std::unique_ptr<Port> port) : port_(std::move(port)) {}

    bool needs_select() const override { return false; }

    void on_bit(const SpiBit& bit) override {
        shifted_ = (shifted_ << 1 | (bit.mosi ? 1 : 0)) & 0xFF;
        unseen_ = unseen_ << 1 & 0xFF;
    }

    void on_deselect(Ticks time) override {
        if (unseen_ == 0) port_->on_outputs({time, shifted_});
    }

private:
    std::unique_ptr<Port> port_;
    Levels shifted_ = 0;
    unsigned unseen_ = 0xFF;
};

}  // namespace

std::unique_ptr<Port> make_display_port(const Wiring& wiring, const Timebase& timebase, Sink& sink) {
    return std::make_unique<DisplayPort>(wiring, timebase, sink);
}

std::unique_ptr<I2cListener> make_i2c_expander(const Setup& setup, std::unique_ptr<Port> port, Sink& sink) {
    if (setup.bus == Bus::pcf8574)
        return std::make_unique<Pcf8574>(setup.address.value(), std::move(port), sink);
    return std::make_unique<Mcp23008>(setup.address.value(), std::move(port), sink);
}

std::unique_ptr<SpiListener> make_hc595(std::unique_ptr<Port> port) {
    return std::make_unique<Hc595>(std::move(port));
}

}  // namespace lcdscope
