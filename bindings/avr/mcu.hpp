#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "bindings/avr/image.hpp"
#include "captures/support/time.hpp"

struct avr_t;
struct avr_io_t;

namespace lcdscope::avr {

/// Ports A to L. A pin's number is eight times its port's, plus its bit.
inline constexpr int port_count = 12;
constexpr int pin_number(char port, int bit) { return (port - 'A') * 8 + bit; }
/// "PB4".
std::string pin_text(int pin);

/// A pin that is high but not driven has its pull-up on.
struct PortLevels {
    std::uint8_t high = 0;
    std::uint8_t driven = 0;
};
using Ports = std::array<PortLevels, port_count>;

/// What is connected to the pins. Times count from the first instruction, and never fall.
class Surroundings {
public:
    virtual ~Surroundings() = default;
    virtual void on_ports(Duration now, const Ports& ports) = 0;
    /// The levels at the pins in `mask` of one port.
    virtual std::uint8_t sense(Duration now, int port, std::uint8_t mask) = 0;
};

struct Machine {
    std::shared_ptr<const Image> image;
    std::string mcu;
    std::uint32_t clock = 16'000'000;
};

class SerialPorts;

/// An AVR in libsimavr, running an image. The same surroundings always give the same run.
class Mcu {
public:
    /// Throws Error for a part that libsimavr lacks, or that the image does not fit.
    Mcu(const Machine& machine, Surroundings& surroundings);
    Mcu(const Mcu&) = delete;
    ~Mcu();

    bool has_pin(int pin) const { return ports_[pin / 8].port != 0; }
    /// Whether its TWI has been switched on.
    bool used_twi() const;

    /// Runs until `until`, or until it has stopped.
    void run(Duration until);
    /// The same, slowly. Returns the byte addresses of the instruction that runs at that time and of the
    /// calls that led to it. Such a run must not have used run().
    std::vector<std::uint32_t> run_and_trace(Duration until);

    Duration now() const;
    /// It has crashed, or it sleeps or spins with interrupts off.
    bool stopped() const { return stopped_; }
    /// How and where, if it has.
    const std::optional<std::string>& crash() const { return crash_; }

private:
    friend class SerialPorts;

    struct Registers {
        std::uint16_t port = 0;
        std::uint16_t ddr = 0;
        std::uint16_t pin = 0;
    };
    /// A write handler of libsimavr's, which still runs.
    struct Chained {
        Mcu* mcu;
        void (*handler)(avr_t*, std::uint16_t, std::uint8_t, void*);
        void* parameter;
    };
    struct Call {
        std::uint32_t address;
        std::uint16_t stack;
        bool interrupt;
    };

    void load(const Image& image);
    void connect_ports();
    void watch_writes(std::uint16_t address);
    void note_port_write();
    std::uint64_t cycles_in(Duration time) const;
    Duration time_of(std::uint64_t cycle) const;
    Duration stamp(std::uint64_t cycle);
    std::uint16_t opcode() const;
    bool step();
    void halt();
    void show_ports(std::uint64_t cycle);
    void track_calls(std::uint16_t executed, std::uint16_t stack, int interrupts);

    std::unique_ptr<avr_t, void (*)(avr_t*)> core_;
    void (*run_instructions_)(avr_t*) = nullptr;
    Surroundings& surroundings_;
    std::array<Registers, port_count> ports_{};
    std::vector<std::unique_ptr<Chained>> chained_;
    std::unique_ptr<SerialPorts> serial_;
    struct ResetHook;
    std::unique_ptr<ResetHook> reset_hook_;
    bool ports_written_ = false;
    bool was_reset_ = false;
    bool stopped_ = false;
    std::optional<std::string> crash_;
    std::uint32_t last_address_ = 0;
    Duration latest_{};
    std::vector<Call> calls_;
    std::vector<std::uint32_t> traced_;
};

}  // namespace lcdscope::avr
