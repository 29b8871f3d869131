#pragma once

#include <bitset>

#include "bindings/avr/mcu.hpp"
#include "conformance/bench/bench.hpp"

namespace lcdscope::avr {

using PinSet = std::bitset<std::size_t{port_count} * 8>;
using PortLooks = std::array<std::vector<Ticks>, port_count>;

/// What an input reads when no display drives it.
enum class OpenPins : std::uint8_t { as_pulled, low, high };

/// All that is on the board besides the MCU, and how long it runs.
struct Board {
    Machine machine;
    /// The MCU's pin on each channel of the trace.
    std::vector<int> channels;
    /// Without one, each pin that moves becomes a channel.
    std::optional<Attachment> display;
    OpenPins open_pins = OpenPins::as_pulled;
    /// The I²C addresses at which some other chip answers, and that bus's SCL and SDA if they are not the
    /// TWI's.
    std::bitset<128> other_chips;
    std::optional<std::pair<int, int>> i2c_pins;
    /// From power-on, which is time 0, to the first instruction.
    Duration boot{};
    /// From the first instruction.
    Duration time{};
    /// It ends sooner once the channels have been still for this long.
    std::optional<Duration> quiet;
};

/// One run of a board, as a stream of edges in ticks of Duration. Without a display an edge is the MCU's own
/// part: `high` has the PORT bits, and `undefined` the pins that are driven.
class Simulation final : public Source, private Surroundings {
public:
    /// Throws Error.
    explicit Simulation(Board board);

    const Header& header() const override { return header_; }
    std::span<const Edge> next() override;
    /// As next(), but after a few milliseconds at most, so that there may be no edge although it is not
    /// over().
    std::span<const Edge> next_slice();
    bool over() const;
    std::optional<double> progress() const override;
    Ticks end() const override { return end_.count(); }

    /// In place of next(): the code that runs at that time, as Mcu::run_and_trace() gives it.
    std::vector<std::uint32_t> code_at(Duration time);

    const Board& board() const { return board_; }
    const Mcu& mcu() const { return mcu_; }
    const Bench& bench() const { return *bench_; }
    /// Those of the other chips that have been sent or asked for a byte.
    const std::bitset<128>& chips_used() const { return chips_used_; }
    /// Without a display: the times of the edges after which the MCU read each port.
    const PortLooks& looks() const { return looks_; }
    /// The pins that have been driven high, whether or not they have a channel.
    const PinSet& pins_raised() const { return pins_raised_; }

private:
    void on_ports(Duration now, const Ports& ports) override;
    std::uint8_t sense(Duration now, int port, std::uint8_t mask) override;

    void add_channel(int pin);
    void let_other_chips_answer(Duration now, Ports& ports);
    void record(const Edge& edge);

    Board board_;
    Header header_;
    /// -1 for a pin that has none.
    std::array<int, std::size_t{port_count} * 8> channel_of_{};
    Ports ports_{};
    HostLines host_;
    std::optional<std::pair<int, int>> i2c_pins_;
    I2cTargets other_chips_;
    std::bitset<128> chips_used_;
    PinSet pins_raised_;
    PortLooks looks_;
    /// The last is held back while another change may come at its time.
    std::vector<Edge> edges_;
    std::size_t handed_over_ = 0;
    bool keeps_edges_ = true;
    Duration end_{};
    std::optional<Bench> bench_;
    Mcu mcu_;
};

}  // namespace lcdscope::avr
