#include "bindings/avr/mcu.hpp"

#include <avr_eeprom.h>
#include <avr_extint.h>
#include <avr_ioport.h>
#include <avr_uart.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sim_avr.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "bindings/avr/libraries.hpp"
#include "bindings/avr/serial_ports.hpp"
#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope::avr {
namespace {

constexpr std::uint16_t erased_word = 0xFFFF;
constexpr std::uint16_t jump_to_itself = 0xCFFF;
/// In cycles. A crash is noticed this much later; run_and_trace() then finds its place.
constexpr int longest_burst = 256;

/// libsimavr tells why a core has crashed only through its one logger.
thread_local std::string first_complaint;

void take_complaint(avr_t* /*core*/, int level, const char* format, va_list /*arguments*/) {
    const std::string_view text = format;
    if (level != LOG_ERROR || !first_complaint.empty()) return;
    if (text.find("Invalid write address") != std::string_view::npos)
        first_complaint = "it writes outside RAM";
    if (text.find("Invalid read address") != std::string_view::npos) first_complaint = "it reads outside RAM";
    if (text.find("Invalid Opcode") != std::string_view::npos)
        first_complaint = "it meets an invalid instruction";
}

/// libsimavr prints remarks on some parts to standard output, which is where the report goes.
void init_quietly(avr_t* core) {
    const auto init = SIMAVR(avr_init);
    std::fflush(stdout);
    const int output = ::dup(STDOUT_FILENO);
    const int nowhere = ::open("/dev/null", O_WRONLY);
    const bool muted = output >= 0 && ::dup2(nowhere, STDOUT_FILENO) >= 0;
    init(core);
    std::fflush(stdout);
    if (muted) ::dup2(output, STDOUT_FILENO);
    ::close(output);
    ::close(nowhere);
}

void free_core(avr_t* core) {
    if (core->flash != nullptr) SIMAVR(avr_terminate)(core);
    std::free(core);
}

/// libsimavr reports an access outside a memory and then makes it all the same, so each gets all the room
/// that its addresses can reach.
void widen(std::uint8_t*& memory, std::size_t used, std::size_t reach) {
    auto* const wide = static_cast<std::uint8_t*>(std::calloc(reach, 1));
    if (wide == nullptr) throw std::bad_alloc();
    std::memcpy(wide, memory, used);
    std::free(std::exchange(memory, wide));
}

/// Undoes what a reset has libsimavr do by default.
void calm_peripherals(avr_t& core) {
    for (avr_io_t* io = core.io_port; io != nullptr; io = io->next) {
        const std::string_view kind = io->kind;
        // A UART would print what it sends, and sleep while it is polled.
        if (kind == "uart") reinterpret_cast<avr_uart_t*>(io)->flags = 0;
        if (kind != "extint") continue;
        // A low INT pin would be polled in every cycle, enabled or not. That is ten times as slow, and the
        // usual Arduino wiring has data lines on two of them.
        for (auto& pin : reinterpret_cast<avr_extint_t*>(io)->eint) pin.strict_lvl_trig = 0;
    }
}

std::uint16_t stack_pointer(const avr_t& core) { return core.data[R_SPL] | core.data[R_SPH] << 8; }

}  // namespace

std::string pin_text(int pin) { return fmt::format("P{}{}", static_cast<char>('A' + pin / 8), pin % 8); }

/// A module of libsimavr's, to hear of a watchdog reset.
struct Mcu::ResetHook {
    avr_io_t io;
    Mcu* mcu;
};

Mcu::Mcu(const Machine& machine, Surroundings& surroundings)
    : core_(nullptr, free_core), surroundings_(surroundings) {
    SIMAVR(avr_global_logger_set)(take_complaint);
    core_.reset(SIMAVR(avr_make_mcu_by_name)(machine.mcu.c_str()));
    if (!core_)
        throw Error(
            fmt::format("libsimavr has no MCU called {}; 'simavr --list-cores' lists those that --mcu takes",
                        excerpt(machine.mcu)));
    init_quietly(core_.get());
    first_complaint.clear();
    run_instructions_ = core_->run;
    core_->frequency = machine.clock;
    core_->vcc = core_->avcc = core_->aref = 5000;
    core_->log = LOG_ERROR;
    core_->sleep = [](avr_t*, avr_cycle_count_t) {};
    load(*machine.image);
    calm_peripherals(*core_);
    connect_ports();
    serial_ = std::make_unique<SerialPorts>(*this, machine.mcu);
    const auto on_reset = [](avr_io_t* io) {
        Mcu& mcu = *reinterpret_cast<ResetHook*>(io)->mcu;
        mcu.serial_->reset();
        mcu.note_port_write();
        mcu.calls_.clear();
        mcu.was_reset_ = true;
    };
    reset_hook_ = std::make_unique<ResetHook>(ResetHook{{.kind = "lcdscope", .reset = on_reset}, this});
    SIMAVR(avr_register_io)(core_.get(), &reset_hook_->io);
}

// The core's list of modules holds the hook.
Mcu::~Mcu() { core_.reset(); }

void Mcu::load(const Image& image) {
    const std::size_t flash = core_->flashend + std::size_t{1};
    if (image.flash.size() > flash)
        throw Error(fmt::format("the image takes {} bytes, but the {} has {}; name the part with --mcu",
                                image.flash.size(), core_->mmcu, flash));
    constexpr std::size_t slack = 0x400;
    widen(core_->flash, flash, (std::size_t{1} << 24) + slack);
    widen(core_->data, core_->ramend + std::size_t{1}, (std::size_t{1} << 16) + slack);
    std::memcpy(core_->flash, image.flash.data(), image.flash.size());
    std::string eeprom = image.eeprom.substr(0, core_->e2end + std::size_t{1});
    avr_eeprom_desc_t contents{reinterpret_cast<std::uint8_t*>(eeprom.data()), 0,
                               static_cast<std::uint32_t>(eeprom.size())};
    if (!eeprom.empty()) SIMAVR(avr_ioctl)(core_.get(), AVR_IOCTL_EEPROM_SET, &contents);
}

void Mcu::connect_ports() {
    const auto read_pins = [](avr_t* core, avr_io_addr_t address, void* self) -> std::uint8_t {
        Mcu& mcu = *static_cast<Mcu*>(self);
        const auto* const port = std::ranges::find(mcu.ports_, address, &Registers::pin);
        const std::uint8_t outputs = core->data[port->ddr];
        const int index = static_cast<int>(port - mcu.ports_.data());
        return (core->data[port->port] & outputs) |
               mcu.surroundings_.sense(mcu.stamp(core->cycle), index, ~outputs);
    };
    for (avr_io_t* io = core_->io_port; io != nullptr; io = io->next) {
        if (std::string_view(io->kind) != "port") continue;
        const auto& port = *reinterpret_cast<avr_ioport_t*>(io);
        ports_.at(port.name - 'A') = {port.r_port, port.r_ddr, port.r_pin};
        for (const avr_io_addr_t address : {port.r_port, port.r_ddr, port.r_pin}) watch_writes(address);
        core_->io[AVR_DATA_TO_IO(port.r_pin)].r = {this, read_pins};
    }
}

void Mcu::watch_writes(std::uint16_t address) {
    auto& slot = core_->io[AVR_DATA_TO_IO(address)].w;
    chained_.push_back(std::make_unique<Chained>(Chained{this, slot.c, slot.param}));
    slot = {chained_.back().get(), [](avr_t* core, avr_io_addr_t at, std::uint8_t value, void* self) {
                const Chained& chained = *static_cast<Chained*>(self);
                chained.mcu->note_port_write();
                if (chained.handler != nullptr) return chained.handler(core, at, value, chained.parameter);
                core->data[at] = value;
            }};
}

void Mcu::note_port_write() {
    ports_written_ = true;
    core_->run_cycle_count = 0;
}

bool Mcu::used_twi() const { return serial_->used_twi(); }

std::uint64_t Mcu::cycles_in(Duration time) const {
    // It rounds up, so that it undoes time_of().
    return (__int128{time.count()} * core_->frequency + Duration::period::den - 1) / Duration::period::den;
}

Duration Mcu::time_of(std::uint64_t cycle) const {
    return Duration{static_cast<std::int64_t>(__int128{cycle} * Duration::period::den / core_->frequency)};
}

Duration Mcu::stamp(std::uint64_t cycle) { return latest_ = std::max(latest_, time_of(cycle)); }

Duration Mcu::now() const { return time_of(core_->cycle); }

void Mcu::show_ports(std::uint64_t cycle) {
    Ports ports{};
    for (int n = 0; n < port_count; ++n) {
        if (ports_[n].port != 0) ports[n] = {core_->data[ports_[n].port], core_->data[ports_[n].ddr]};
    }
    serial_->take_over(ports);
    surroundings_.on_ports(stamp(cycle), ports);
}

std::uint16_t Mcu::opcode() const {
    if (core_->pc >= core_->flashend) return erased_word;
    return core_->flash[core_->pc] | core_->flash[core_->pc + 1] << 8;
}

/// One instruction, or a burst that a timer, an interrupt or a write to a port ends. Returns whether it was
/// the last.
inline bool Mcu::step() {
    avr_t& core = *core_;
    const std::uint16_t next = opcode();
    if (next == erased_word || (next == jump_to_itself && core.sreg[S_I] == 0)) [[unlikely]] {
        if (next == erased_word) first_complaint = "it jumps to where there is no code";
        // Only the watchdog can end such a loop. It is a timer, which then puts its reset in place of `run`.
        if (next == erased_word || (core.cycle_timers.timer == nullptr && core.run == run_instructions_)) {
            halt();
            return false;
        }
    }
    last_address_ = core.pc;
    core.run(&core);
    if (core.state != cpu_Running && core.state != cpu_Sleeping) [[unlikely]]
        halt();
    if (!ports_written_) return false;
    if (std::exchange(was_reset_, false)) calm_peripherals(core);
    // A pin moves at the end of the instruction.
    ports_written_ = false;
    show_ports(core.cycle);
    return true;
}

void Mcu::halt() {
    stopped_ = true;
    if (core_->state == cpu_Crashed && first_complaint.empty()) first_complaint = "the simulator gives up";
    if (!first_complaint.empty()) crash_ = std::exchange(first_complaint, {});
}

void Mcu::run(Duration until) {
    const std::uint64_t last = cycles_in(until);
    while (core_->cycle < last && !stopped_) {
        // A reset puts the limit back to one instruction.
        core_->run_cycle_limit = longest_burst;
        step();
    }
    // An invalid instruction does not stop libsimavr.
    if (!first_complaint.empty()) halt();
}

void Mcu::track_calls(std::uint16_t executed, std::uint16_t stack, int interrupts) {
    const bool returns = (executed & 0xFFEF) == 0x9508;
    // CALL, ICALL and RCALL. An RCALL to the next instruction only makes room on the stack.
    const bool calls = (executed & 0xFE0E) == 0x940E || (executed & 0xFFEF) == 0x9509 ||
                       (executed >> 12 == 0xD && executed != 0xD000);
    const auto unwind = [&](std::uint16_t to) {
        while (!calls_.empty() && calls_.back().stack <= to) calls_.pop_back();
    };
    const auto enter = [&](std::uint16_t at, bool interrupt) {
        unwind(at);
        calls_.push_back({last_address_, at, interrupt});
    };
    if (returns) unwind(stack);
    if (calls) enter(stack - core_->address_size, false);
    const bool ends_interrupt = executed == 0x9518 && interrupts > 0;
    if (core_->interrupts.running_ptr > interrupts - (ends_interrupt ? 1 : 0))
        enter(stack_pointer(*core_), true);
}

std::vector<std::uint32_t> Mcu::run_and_trace(Duration until) {
    const std::uint64_t last = cycles_in(until);
    while (core_->cycle < last && !stopped_) {
        const std::uint16_t executed = core_->state == cpu_Running ? opcode() : 0;
        const std::uint16_t stack = stack_pointer(*core_);
        const int interrupts = core_->interrupts.running_ptr;
        const bool moved_pins = step();
        if (!first_complaint.empty()) halt();
        if (core_->cycle >= last || stopped_) {
            // While a peripheral moves the pins, an interrupt that happens to run is beside the point.
            const auto end =
                moved_pins || stopped_ ? calls_.end() : std::ranges::find(calls_, true, &Call::interrupt);
            traced_ = {end == calls_.end() ? last_address_ : end->address};
            for (auto call = end; call != calls_.begin();) traced_.push_back((--call)->address);
        }
        track_calls(executed, stack, interrupts);
    }
    return traced_;
}

}  // namespace lcdscope::avr
