// Registers, bits and status codes are those of the ATmega328P's datasheet, which the other parts share.

#include "bindings/avr/serial_ports.hpp"

#include <avr_spi.h>
#include <avr_twi.h>

#include <algorithm>
#include <utility>

#include "bindings/avr/libraries.hpp"

namespace lcdscope::avr {
namespace {

enum Twcr : std::uint8_t { twint = 0x80, twea = 0x40, twsta = 0x20, twsto = 0x10, twen = 0x04, twie = 0x01 };
enum Spcr : std::uint8_t { spe = 0x40, dord = 0x20, mstr = 0x10, cpol = 0x08, cpha = 0x04, spr = 0x03 };
enum Spsr : std::uint8_t { spif = 0x80, wcol = 0x40, spi2x = 0x01 };
constexpr std::uint8_t twps = 0x03;

/// Each of the last four is 8 higher without an acknowledge.
enum TwiStatus : std::uint8_t {
    no_state = 0xF8,
    start_sent = 0x08,
    repeated_start_sent = 0x10,
    sla_w_acknowledged = 0x18,
    data_sent = 0x28,
    sla_r_acknowledged = 0x40,
    data_received = 0x50,
};

void force_pin(Ports& ports, int pin, bool high, std::optional<bool> driven = std::nullopt) {
    PortLevels& port = ports[pin / 8];
    const auto with = [&](std::uint8_t bits, bool set) {
        return set ? bits | 1 << pin % 8 : bits & ~(1 << pin % 8);
    };
    port.high = with(port.high, high);
    if (driven) port.driven = with(port.driven, *driven);
}

}  // namespace

std::optional<SerialPins> serial_pins(std::string_view mcu) {
    constexpr SerialPins of_28_pins{pin_number('C', 5), pin_number('C', 4), pin_number('B', 5),
                                    pin_number('B', 3)};
    constexpr SerialPins of_40_pins{pin_number('C', 0), pin_number('C', 1), pin_number('B', 7),
                                    pin_number('B', 5)};
    constexpr SerialPins of_larger{pin_number('D', 0), pin_number('D', 1), pin_number('B', 1),
                                   pin_number('B', 2)};
    // The first name that the part's starts with decides.
    constexpr auto parts = std::to_array<std::pair<std::string_view, std::optional<SerialPins>>>({
        {"atmega1284", of_40_pins},
        {"atmega128", of_larger},
        {"atmega2560", of_larger},
        {"atmega32u4", of_larger},
        {"at90usb", of_larger},
        {"atmega168", of_28_pins},
        {"atmega328", of_28_pins},
        {"atmega48", of_28_pins},
        {"atmega8", of_28_pins},
        {"atmega16m1", std::nullopt},
        {"atmega16", of_40_pins},
        {"atmega32", of_40_pins},
        {"atmega644", of_40_pins},
    });
    const auto* const part =
        std::ranges::find_if(parts, [&](const auto& p) { return mcu.starts_with(p.first); });
    return part == parts.end() ? std::nullopt : part->second;
}

void SerialPorts::Sequence::start() {
    done = 0;
    const auto on_timer = [](avr_t* /*core*/, avr_cycle_count_t /*when*/, void* self) -> avr_cycle_count_t {
        Sequence& sequence = *static_cast<Sequence*>(self);
        while (sequence.running()) {
            // The last step may start another sequence in this one's place.
            const auto [cycle, action] = std::move(sequence.steps[sequence.done++]);
            const bool last = !sequence.running();
            sequence.now = cycle;
            action();
            sequence.mcu->show_ports(cycle);
            if (last) break;
            // libsimavr takes a time that is not later as the end of the timer.
            if (sequence.steps[sequence.done].first > cycle) return sequence.steps[sequence.done].first;
        }
        return 0;
    };
    avr_t* const core = mcu->core_.get();
    static const auto set_timer = SIMAVR(avr_cycle_timer_register);
    set_timer(core, std::max<std::uint64_t>(steps[0].first, core->cycle) - core->cycle, on_timer, this);
}

SerialPorts::SerialPorts(Mcu& mcu, std::string_view part) : mcu_(mcu) {
    const std::optional<SerialPins> pins = serial_pins(part);
    if (!pins) return;
    pins_ = *pins;
    twi_steps_.mcu = spi_steps_.mcu = &mcu;
    avr_t& core = *mcu.core_;
    for (avr_io_t* io = core.io_port; io != nullptr; io = io->next) {
        if (std::string_view(io->kind) == "twi") twi_ = reinterpret_cast<avr_twi_t*>(io);
        if (std::string_view(io->kind) == "spi") spi_ = reinterpret_cast<avr_spi_t*>(io);
    }
    if (twi_ != nullptr) {
        core.io[AVR_DATA_TO_IO(twi_->twen.reg)].w = {
            this, [](avr_t*, avr_io_addr_t, std::uint8_t value, void* self) {
                static_cast<SerialPorts*>(self)->on_twi_control(value);
            }};
    }
    if (spi_ != nullptr) {
        mcu.watch_writes(spi_->r_spcr);
        core.io[AVR_DATA_TO_IO(spi_->r_spdr)].w = {this,
                                                   [](avr_t*, avr_io_addr_t, std::uint8_t value, void* self) {
                                                       static_cast<SerialPorts*>(self)->on_spi_data(value);
                                                   }};
    }
}

std::uint8_t& SerialPorts::reg(std::uint16_t address) const { return mcu_.core_->data[address]; }

void SerialPorts::reset() {
    twi_steps_.steps.clear();
    spi_steps_.steps.clear();
    phase_ = TwiPhase::idle;
    command_waits_ = sck_active_ = false;
    scl_ = sda_ = true;
}

void SerialPorts::take_over(Ports& ports) const {
    if (twi_ != nullptr && (reg(twi_->twen.reg) & twen) != 0) {
        force_pin(ports, pins_.scl, scl_, !scl_);
        force_pin(ports, pins_.sda, sda_, !sda_);
    }
    if (spi_ != nullptr && (reg(spi_->r_spcr) & (spe | mstr)) == (spe | mstr)) {
        force_pin(ports, pins_.sck, sck_active_ != ((reg(spi_->r_spcr) & cpol) != 0));
        force_pin(ports, pins_.mosi, mosi_);
    }
}

void SerialPorts::on_twi_control(std::uint8_t value) {
    static const auto clear_interrupt = SIMAVR(avr_clear_interrupt);
    std::uint8_t& control = reg(twi_->twen.reg);
    if (((control ^ value) & twen) != 0) mcu_.note_port_write();
    // Writing a 1 to TWINT clears it, and starts what the other bits ask for.
    const bool go = (value & twint) != 0;
    const bool flag = !go && (control & twint) != 0;
    clear_interrupt(mcu_.core_.get(), &twi_->twi);
    control = value & ~twint;
    if ((value & twen) == 0) {
        twi_steps_.steps.clear();
        phase_ = TwiPhase::idle;
        command_waits_ = false;
        scl_ = sda_ = true;
    } else if (flag) {
        twi_report(reg(twi_->r_twsr) & no_state);
    } else if (go && twi_steps_.running()) {
        command_waits_ = true;
    } else if (go) {
        twi_command(mcu_.core_->cycle);
    }
}

void SerialPorts::twi_command(std::uint64_t cycle) {
    std::uint8_t& control = reg(twi_->twen.reg);
    const bool owns_bus = phase_ != TwiPhase::idle;
    if ((control & twsto) != 0 && owns_bus) {
        return twi_play(cycle, i2c_stop(), [this, &control] {
            phase_ = TwiPhase::idle;
            control &= ~twsto;
            reg(twi_->r_twsr) |= no_state;
            command_waits_ |= (control & twsta) != 0;
        });
    }
    control &= ~twsto;
    if ((control & twsta) != 0) {
        used_twi_ = true;
        twi_play(cycle, i2c_start(owns_bus), [this, owns_bus] {
            phase_ = TwiPhase::address;
            twi_report(owns_bus ? repeated_start_sent : start_sent);
        });
    } else if (owns_bus) {
        const bool reading = phase_ == TwiPhase::reading;
        twi_play(cycle, i2c_byte(reading ? 0xFF : reg(twi_->r_twdr), reading && (control & twea) != 0),
                 [this] { twi_byte_done(); });
    }
}

void SerialPorts::twi_play(std::uint64_t cycle, const I2cMoves& moves, std::function<void()> then) {
    const int prescaler = 1 << 2 * (reg(twi_->r_twsr) & twps);
    const double period = 16 + 2 * reg(twi_->r_twbr) * prescaler;
    twi_steps_.steps.clear();
    // The offset keeps the sum's rounding errors from moving an edge by a cycle.
    double elapsed = 0.51;
    for (const I2cMove& move : moves) {
        elapsed += move.after * period;
        twi_steps_.steps.emplace_back(cycle + static_cast<std::uint64_t>(elapsed), [this, move] {
            if (move.line == Pin::scl && move.high) {
                const auto sda = static_cast<std::uint8_t>(1 << pins_.sda % 8);
                seen_ =
                    seen_ << 1 |
                    (mcu_.surroundings_.sense(mcu_.stamp(twi_steps_.now), pins_.sda / 8, sda) != 0 ? 1 : 0);
            }
            (move.line == Pin::scl ? scl_ : sda_) = move.high;
        });
    }
    twi_steps_.steps.emplace_back(twi_steps_.steps.back().first, [this, then = std::move(then)] {
        then();
        if (std::exchange(command_waits_, false)) twi_command(twi_steps_.now);
    });
    twi_steps_.start();
}

void SerialPorts::twi_byte_done() {
    const auto byte = static_cast<std::uint8_t>(seen_ >> 1);
    std::uint8_t status = phase_ == TwiPhase::writing ? data_sent : data_received;
    if (phase_ == TwiPhase::address) {
        phase_ = (byte & 1) != 0 ? TwiPhase::reading : TwiPhase::writing;
        status = (byte & 1) != 0 ? sla_r_acknowledged : sla_w_acknowledged;
    }
    reg(twi_->r_twdr) = byte;
    twi_report(status + ((seen_ & 1) != 0 ? 8 : 0));
}

void SerialPorts::twi_report(std::uint8_t status) {
    static const auto raise_interrupt = SIMAVR(avr_raise_interrupt);
    reg(twi_->r_twsr) = status | (reg(twi_->r_twsr) & twps);
    if (!command_waits_) raise_interrupt(mcu_.core_.get(), &twi_->twi);
}

void SerialPorts::on_spi_data(std::uint8_t value) {
    static const auto raise_interrupt = SIMAVR(avr_raise_interrupt);
    constexpr std::array half_periods{2, 8, 32, 64};
    const std::uint8_t control = reg(spi_->r_spcr);
    std::uint8_t& status = reg(spi_->r_spsr);
    status = (status & ~(spif | wcol)) | (spi_steps_.running() ? wcol : 0);
    if (spi_steps_.running() || (control & (spe | mstr)) != (spe | mstr)) return;
    const int half = half_periods[control & spr] >> (status & spi2x);
    const bool late_phase = (control & cpha) != 0;
    spi_steps_.steps.clear();
    for (int edge = 0; edge <= 16; ++edge) {
        // A bit goes out half a period before the edge that takes it.
        const int bit = late_phase ? (edge - 1) / 2 : edge / 2;
        const bool shifts = edge % 2 == (late_phase ? 1 : 0) && bit < 8;
        const bool level = shifts && (value >> ((control & dord) != 0 ? bit : 7 - bit) & 1) != 0;
        spi_steps_.steps.emplace_back(mcu_.core_->cycle + 1 + static_cast<std::uint64_t>(edge) * half,
                                      [=, this] {
                                          sck_active_ = edge % 2 == 1;
                                          if (shifts) mosi_ = level;
                                          if (edge == 16) raise_interrupt(mcu_.core_.get(), &spi_->spi);
                                      });
    }
    spi_steps_.start();
}

}  // namespace lcdscope::avr
