#pragma once

// A display for a driver to talk to on the host, on virtual time. Not modelled: pin direction and contention
// (during a read the display wins), reads over a serial bus or a backpack, and the address counter's lag.

#include "captures/stream/waveform.hpp"
#include "conformance/certify/certificate.hpp"
#include "conformance/engine/options.hpp"
#include "decoder/protocol/sink.hpp"

namespace lcdscope {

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
    /// What each access to a pin takes, as it does on an MCU. At least 1 ns.
    Duration pin_time = std::chrono::nanoseconds{60};
    /// Of the I²C clock, in hertz.
    double i2c_rate = 100'000;
};

/// Time 0 is power-on, and time is kept in whole nanoseconds. Members throw Error.
class VirtualDisplay final : private Sink {
public:
    explicit VirtualDisplay(const VirtualOptions& options = {});
    VirtualDisplay(const VirtualDisplay&) = delete;

    void set(Pin pin, bool high);
    bool get(Pin pin);
    /// All data lines at once. DB7 is bit 7, also on a 4-bit bus.
    void set_data(std::uint8_t lines);
    std::uint8_t get_data();
    /// One write frame on an I²C bus. Returns whether the address was acknowledged.
    bool i2c_write(std::uint8_t address, std::span<const std::uint8_t> bytes);
    void wait(Duration duration);
    Duration now() const { return trace_.now(); }

    /// What the glass shows now: without what was dropped.
    Screen screen() const;
    const Display& display() const { return display_; }
    const Profile& profile() const { return *plan_.profile; }
    /// Operations that came while the controller was busy.
    std::uint64_t dropped() const { return dropped_; }

    /// Every pin so far, named as `check` expects, with the supply as VDD.
    Waveform trace() const;
    void save_vcd(const std::string& path) const;
    /// `check` and `certify` of the trace so far.
    Result check(bool record = false) const;
    Certificate certify(bool suite = false) const;

private:
    /// A read strobe, from its start until the display lets go of the data lines.
    struct Read {
        Duration start{};
        bool status = false;
        std::uint8_t chip = 0;
        std::uint8_t lines = 0;
        bool shows_flag = false;
        bool driving = false;
        std::optional<Duration> end;
    };

    void on_transaction(const Transaction& transaction) override;
    void on_incident(const Incident& incident) override;

    void add_channels();
    Levels mask_of(Pin pin) const;
    Levels data_levels(std::uint8_t lines) const;
    Duration bus_limit(Quantity quantity) const;
    Duration execution_time(const Operation& operation, const Effect& effect) const;
    void drive(Levels mask, Levels levels);
    void publish();
    void follow_read();
    Levels sample(Levels mask);
    void i2c_step(Pin pin, bool high, double periods);

    VirtualOptions options_;
    CheckOptions check_;
    Plan plan_;
    Setup setup_;
    WaveformBuilder trace_;
    std::unique_ptr<EdgeSink> decoder_;

    /// What the host has set; a read overlays it.
    Levels host_ = 0;
    std::optional<Read> read_;
    /// The byte of each chip's read, fetched for its first half.
    std::array<std::uint8_t, 2> answers_{};
    /// The host's looks at the data lines before they were valid, which no trace shows.
    std::optional<Finding> early_look_;

    Display display_;
    std::array<Pairing, 2> pairings_;
    std::array<Duration, 2> busy_until_{};
    Duration reset_until_{};
    std::uint64_t dropped_ = 0;
};

}  // namespace lcdscope
