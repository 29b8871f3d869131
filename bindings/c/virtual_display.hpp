#pragma once

// A display for a driver to talk to on the host, on virtual time. Not modelled: pin direction and contention
// (during a read the display wins), reads over SPI, and the address counter's lag.

#include "captures/stream/waveform.hpp"
#include "conformance/certify/certificate.hpp"
#include "conformance/engine/options.hpp"
#include "decoder/protocol/sink.hpp"

namespace lcdscope {

class Bench;
struct I2cMove;

struct VirtualOptions {
    std::string module = "hd44780";
    /// The module's own, or 16x2.
    std::string size;
    std::string bus = "6800-4";
    std::string timing;
    /// A backpack's; its usual one if empty.
    std::string wiring;
    /// On I²C; the usual one if empty.
    std::string address;
    std::vector<std::string> ignore;
    bool strict = false;
    /// The controller's clock as a multiple of the typical one: 0.8 is slow, 1.3 fast.
    double oscillator = 1;
    /// Take the datasheet's execution times for the slowest oscillator in place of the typical ones.
    bool slowest = false;
    /// What each access to a pin takes, as it does on an MCU. With 0, only the driver's own waits count.
    Duration pin_time = std::chrono::nanoseconds{60};
    /// Of the I²C clock, in hertz.
    double i2c_rate = 100'000;
};

/// Time 0 is power-on, and time is kept in whole nanoseconds. Members throw Error.
class VirtualDisplay final {
public:
    explicit VirtualDisplay(const VirtualOptions& options = {});
    VirtualDisplay(const VirtualDisplay&) = delete;
    ~VirtualDisplay();

    void set(Pin pin, bool high);
    /// Several pins at one instant, as a write to a port register moves them.
    void set_pins(const std::vector<std::pair<Pin, bool>>& levels);
    bool get(Pin pin);
    /// All data lines at once. DB7 is bit 7, also on a 4-bit bus.
    void set_data(std::uint8_t lines);
    std::uint8_t get_data();
    /// One write frame on an I²C bus. Returns whether the address was acknowledged.
    bool i2c_write(std::uint8_t address, std::span<const std::uint8_t> bytes);
    /// One read frame, which fills `bytes` if the address is acknowledged.
    bool i2c_read(std::uint8_t address, std::span<std::uint8_t> bytes);
    /// In hertz, from now on.
    void set_i2c_rate(double rate);
    void wait(Duration duration);
    Duration now() const { return trace_.now() - skew_; }

    /// What the glass shows now: without what was dropped.
    Screen screen() const;
    const Display& display() const;
    const Profile& profile() const { return *plan_.profile; }
    /// Operations that came while the controller was busy.
    std::uint64_t dropped() const;

    /// Every pin so far, named as `check` expects, with the supply as VDD.
    Waveform trace() const;
    void save_vcd(const std::string& path) const;
    /// `check` and `certify` of the trace so far. `name` is the driver's.
    Result check(bool record = false) const;
    Certificate certify(bool suite = false, const std::string& name = "") const;

private:
    void add_channels();
    Levels mask_of(Pin pin) const;
    Duration tick() const;
    std::vector<Finding> unseen_findings() const;
    void pass(Duration duration);
    void access();
    void drive(Levels mask, Levels levels);
    bool i2c_address(std::uint8_t address, bool read);
    unsigned i2c_play(const std::vector<I2cMove>& moves);

    VirtualOptions options_;
    CheckOptions check_;
    Plan plan_;
    Setup setup_;
    WaveformBuilder trace_;
    std::unique_ptr<Bench> bench_;
    /// What the host has set.
    Levels host_ = 0;
    /// By how much the trace is ahead of now(): accesses that take no time still need an order in it.
    Duration skew_{};
};

}  // namespace lcdscope
