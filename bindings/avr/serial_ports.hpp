#pragma once

#include <functional>

#include "bindings/avr/mcu.hpp"
#include "conformance/bench/i2c_master.hpp"

struct avr_twi_t;
struct avr_spi_t;

namespace lcdscope::avr {

/// The pins of the part's TWI and SPI.
struct SerialPins {
    int scl;
    int sda;
    int sck;
    int mosi;
};
std::optional<SerialPins> serial_pins(std::string_view mcu);

/// The TWI and the SPI as masters, on their pins and at their bit rates. libsimavr's own pass whole bytes at
/// a fixed pace, and its TWI gives the wrong status after an address. Not modelled: slave modes, arbitration,
/// clock stretching and MISO.
class SerialPorts {
public:
    SerialPorts(Mcu& mcu, std::string_view part);

    /// Puts their levels on the pins that they control.
    void take_over(Ports& ports) const;
    void reset();
    bool used_twi() const { return used_twi_; }

private:
    /// What is to happen, by cycle. Each has a timer of libsimavr's.
    struct Sequence {
        std::vector<std::pair<std::uint64_t, std::function<void()>>> steps;
        std::size_t done = 0;
        std::uint64_t now = 0;
        Mcu* mcu = nullptr;

        bool running() const { return done < steps.size(); }
        void start();
    };

    enum class TwiPhase : std::uint8_t { idle, address, writing, reading };

    std::uint8_t& reg(std::uint16_t address) const;
    void on_twi_control(std::uint8_t value);
    void twi_command(std::uint64_t cycle);
    void twi_play(std::uint64_t cycle, const I2cMoves& moves, std::function<void()> then);
    void twi_byte_done();
    void twi_report(std::uint8_t status);
    void on_spi_data(std::uint8_t value);

    Mcu& mcu_;
    SerialPins pins_{};
    avr_twi_t* twi_ = nullptr;
    avr_spi_t* spi_ = nullptr;

    Sequence twi_steps_;
    TwiPhase phase_ = TwiPhase::idle;
    bool command_waits_ = false;
    bool used_twi_ = false;
    bool scl_ = true;
    bool sda_ = true;
    /// SDA at each rise of SCL, the latest in bit 0.
    unsigned seen_ = 0;

    Sequence spi_steps_;
    bool sck_active_ = false;
    bool mosi_ = false;
};

}  // namespace lcdscope::avr
