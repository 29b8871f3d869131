#include "bindings/avr/simulation.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "bindings/avr/serial_ports.hpp"

namespace lcdscope::avr {
namespace {

constexpr Duration slice = std::chrono::milliseconds{5};

/// Acknowledges everything, and reads as a bare PCF8574 backpack of the commonest kind would: the last byte,
/// with the backlight's bit low. That is enough for a driver that probes its expander to go on.
class AnyChip final : public I2cChip {
public:
    explicit AnyChip(std::bitset<128>::reference used) : used_(used) {}

    void write(std::uint8_t byte, bool /*first*/) override {
        used_ = true;
        latest_ = byte;
    }

    std::uint8_t read(Duration /*now*/) override {
        constexpr std::uint8_t backlight = 0x08;
        constexpr std::uint8_t read_strobe = 0x06;
        constexpr std::uint8_t busy_flag = 0x80;
        used_ = true;
        return latest_ & ~(backlight | ((latest_ & read_strobe) == read_strobe ? busy_flag : 0));
    }

private:
    std::bitset<128>::reference used_;
    std::uint8_t latest_ = 0;
};

}  // namespace

Simulation::Simulation(Board board) : board_(std::move(board)), mcu_(board_.machine, *this) {
    header_.format = "simulated AVR";
    header_.timebase = {{1, Duration::period::den}, {}, "simulated cycle by cycle"};
    channel_of_.fill(-1);
    for (const int pin : std::exchange(board_.channels, {})) add_channel(pin);
    const std::optional<SerialPins> own = serial_pins(board_.machine.mcu);
    i2c_pins_ = board_.i2c_pins || !own ? board_.i2c_pins : std::pair(own->scl, own->sda);
    for (std::size_t address = 0; address < board_.other_chips.size(); ++address) {
        if (board_.other_chips[address])
            other_chips_.add(static_cast<std::uint8_t>(address),
                             std::make_unique<AnyChip>(chips_used_[address]));
    }
    if (board_.display) {
        bench_.emplace(*board_.display, Bench::Direction::known, host_,
                       [this](const Edge& edge) { record(edge); });
    } else {
        record({});
    }
}

void Simulation::add_channel(int pin) {
    channel_of_[pin] = static_cast<int>(board_.channels.size());
    header_.channels.push_back({pin_text(pin), "", board_.channels.size()});
    board_.channels.push_back(pin);
}

void Simulation::record(const Edge& edge) {
    if (!keeps_edges_) return;
    if (edges_.size() > handed_over_ && edges_.back().time == edge.time) edges_.pop_back();
    if (edges_.empty() || edges_.back().high != edge.high || edges_.back().undefined != edge.undefined)
        edges_.push_back(edge);
}

void Simulation::let_other_chips_answer(Duration now, Ports& ports) {
    if (!i2c_pins_ || !(board_.i2c_pins || mcu_.used_twi())) return;
    const auto released = [&](int pin) {
        return ((ports[pin / 8].high | ~ports[pin / 8].driven) >> pin % 8 & 1) != 0;
    };
    const auto [scl, sda] = *i2c_pins_;
    const bool scl_high = released(scl);
    const bool sda_high = other_chips_.on_lines(now, scl_high, released(sda));
    for (const auto& [pin, high] : {std::pair(scl, scl_high), std::pair(sda, sda_high)}) {
        const int bit = 1 << pin % 8;
        ports[pin / 8].driven |= bit;
        ports[pin / 8].high = high ? ports[pin / 8].high | bit : ports[pin / 8].high & ~bit;
    }
}

void Simulation::on_ports(Duration now, const Ports& own) {
    Ports ports = own;
    let_other_chips_answer(now, ports);
    const HostLines before = host_;
    for (int port = 0; port < port_count; ++port) {
        const auto [high, driven] = ports[port];
        for (unsigned moved = (high ^ ports_[port].high) | (driven ^ ports_[port].driven); moved != 0;
             moved &= moved - 1) {
            const int bit = std::countr_zero(moved);
            const int pin = port * 8 + bit;
            if (((high & driven) >> bit & 1) != 0) pins_raised_.set(pin);
            if (channel_of_[pin] < 0 && !bench_ && board_.channels.size() < max_stream_channels)
                add_channel(pin);
            if (channel_of_[pin] < 0) continue;
            const Levels line = Levels{1} << channel_of_[pin];
            host_.high = (high >> bit & 1) != 0 ? host_.high | line : host_.high & ~line;
            host_.driven = (driven >> bit & 1) != 0 ? host_.driven | line : host_.driven & ~line;
        }
    }
    ports_ = ports;
    if (host_.high == before.high && host_.driven == before.driven) return;
    if (bench_) return bench_->set(now + board_.boot, host_);
    record({(now + board_.boot).count(), host_.high, host_.driven});
}

std::uint8_t Simulation::sense(Duration now, int port, std::uint8_t mask) {
    const auto [high, driven] = ports_[port];
    const unsigned open = board_.open_pins == OpenPins::as_pulled ? high
                          : board_.open_pins == OpenPins::high    ? 0xFF
                                                                  : 0;
    unsigned levels = (high & driven) | (open & ~driven);
    if (!bench_) {
        std::vector<Ticks>& looks = looks_[port];
        if (looks.empty() || looks.back() != edges_.back().time) looks.push_back(edges_.back().time);
        return levels & mask;
    }
    const auto line_of = [&](int bit) {
        const int channel = channel_of_[port * 8 + bit];
        const bool wanted = channel >= 0 && (mask >> bit & 1) != 0;
        return wanted ? board_.display->setup.pins.mask() & Levels{1} << channel : 0;
    };
    Levels lines = 0;
    for (int bit = 0; bit < 8; ++bit) lines |= line_of(bit);
    const Levels seen = lines == 0 ? 0 : bench_->sample(now + board_.boot, lines);
    for (int bit = 0; bit < 8; ++bit) {
        if (line_of(bit) != 0)
            levels = (levels & ~(1U << bit)) | ((seen & line_of(bit)) != 0 ? 1U << bit : 0);
    }
    return levels & mask;
}

bool Simulation::over() const {
    const Duration last_edge{edges_.back().time};
    const bool still =
        board_.quiet && last_edge > Duration{} && mcu_.now() + board_.boot - last_edge >= *board_.quiet;
    return mcu_.stopped() || mcu_.now() >= board_.time || still;
}

std::span<const Edge> Simulation::next() {
    std::span<const Edge> edges = next_slice();
    while (edges.empty() && !over()) edges = next_slice();
    return edges;
}

std::span<const Edge> Simulation::next_slice() {
    // The last edge handed over stays, for record() to compare with.
    if (handed_over_ > 1) {
        edges_.erase(edges_.begin(), edges_.begin() + static_cast<std::ptrdiff_t>(handed_over_ - 1));
        handed_over_ = 1;
    }
    if (!over()) mcu_.run(std::min(mcu_.now() + slice, board_.time));
    // A program that has ended leaves its pins as they are.
    const bool ended = mcu_.stopped() && !mcu_.crash();
    end_ = board_.boot + mcu_.now() + (ended ? slice : Duration{1});
    if (over() && bench_) bench_->advance(end_ - Duration{1});
    const bool settled = over() || Duration{edges_.back().time} + slice < end_;
    const std::size_t first =
        std::exchange(handed_over_, std::max(handed_over_, edges_.size() - (settled ? 0 : 1)));
    return std::span(edges_).subspan(first, handed_over_ - first);
}

std::optional<double> Simulation::progress() const {
    return to_seconds(mcu_.now()) / to_seconds(board_.time);
}

std::vector<std::uint32_t> Simulation::code_at(Duration time) {
    keeps_edges_ = false;
    return mcu_.run_and_trace(time - board_.boot);
}

}  // namespace lcdscope::avr
