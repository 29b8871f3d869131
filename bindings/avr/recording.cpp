#include "bindings/avr/recording.hpp"

#include <fmt/format.h>

#include "bindings/avr/crash.hpp"
#include "captures/formats/writers.hpp"
#include "captures/support/text.hpp"

namespace lcdscope::avr {
namespace {

/// In a VCD file. The cycles of the usual clocks are whole numbers of these.
constexpr Ratio vcd_tick{1, 10'000'000'000};

/// Writes edges on a coarser time axis, with the channels named after the display's pins.
class TraceFile {
public:
    TraceFile(const std::string& path, const Simulation& simulation) : header_(simulation.header()) {
        const Board& board = simulation.board();
        const PinMap& pins = board.display->setup.pins;
        for (const Pin pin : all_pins()) {
            if (pins.has(pin)) header_.channels[pins.bit(pin)].name = pin_name(pin);
        }
        const bool session = lower_case(path).ends_with(".sr");
        header_.timebase = session ? sampled({1, board.machine.clock}, "") : Timebase{vcd_tick};
        writer_ = session ? sr_writer(path, header_) : vcd_writer(path, header_);
    }

    void write(std::span<const Edge> edges) {
        for (Edge edge : edges) {
            edge.time = ticks(edge.time);
            if (held_ && held_->time != edge.time) flush();
            held_ = edge;
        }
    }

    void finish(Ticks end) {
        flush();
        writer_->finish(ticks(end) + 1);
    }

private:
    /// A cycle's time has been rounded down to a picosecond.
    Ticks ticks(Ticks time) const { return header_.timebase.ticks(Duration{time + 1}); }

    void flush() {
        if (written_ && written_->high == held_->high && written_->undefined == held_->undefined) return;
        writer_->write({&*held_, 1});
        written_ = held_;
    }

    Header header_;
    std::unique_ptr<CaptureWriter> writer_;
    std::optional<Edge> held_;
    std::optional<Edge> written_;
};

class Recording final : public Source {
public:
    Recording(std::unique_ptr<Simulation> simulation, std::string name, const std::string& save,
              OnProgress progress)
        : simulation_(std::move(simulation)), name_(std::move(name)), progress_(std::move(progress)) {
        if (!save.empty()) file_.emplace(save, *simulation_);
    }

    const Header& header() const override { return simulation_->header(); }
    Ticks end() const override { return simulation_->end(); }

    std::span<const Edge> next() override {
        const std::span<const Edge> edges = simulation_->next();
        if (progress_) progress_(simulation_->progress());
        if (file_) file_->write(edges);
        if (!edges.empty()) return edges;
        if (file_) file_->finish(end());
        file_.reset();
        if (simulation_->mcu().crash())
            throw Error(fmt::format("{}: {}", printable(name_), crash_text(*simulation_)));
        return {};
    }

private:
    std::unique_ptr<Simulation> simulation_;
    std::string name_;
    OnProgress progress_;
    std::optional<TraceFile> file_;
};

}  // namespace

std::unique_ptr<Source> record(std::unique_ptr<Simulation> simulation, const std::string& name,
                               const std::string& save, OnProgress progress) {
    return std::make_unique<Recording>(std::move(simulation), name, save, std::move(progress));
}

}  // namespace lcdscope::avr
