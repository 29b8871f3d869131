#include <stdexcept>
#include <utility>

#include "decoder/protocol/sink.hpp"

#include "decoder/buses/backpack.hpp"
#include "decoder/buses/i2c.hpp"
#include "decoder/buses/parallel.hpp"
#include "decoder/buses/spi.hpp"

namespace lcdscope {
namespace {

std::unique_ptr<EdgeSink> make_data_path(const Setup& setup, const Timebase& timebase, Sink& sink) {
    const bool backpack = bus_info(setup.bus).backpack;
    return make_link_decoder({setup, timebase, sink,
                              backpack ? make_display_port(setup.wiring.value(), timebase, sink) : nullptr});
}

/// Reports traffic that an unpowered chip cannot hear.
class Unpowered final : public Sink {
public:
    explicit Unpowered(Sink& sink) : sink_(sink) {}

    void on_transaction(const Transaction& t) override {
        if (!t.partial) sink_.on_incident({Incident::Kind::unpowered, t.start, t.latch});
    }
    void on_incident(const Incident& incident) override {
        if (incident.kind == Incident::Kind::no_ack)
            sink_.on_incident({Incident::Kind::unpowered, incident.from, incident.to});
    }

private:
    Sink& sink_;
};

/// Watches VDD, RES# and the backlight. An unpowered chip, or one held in reset, hears nothing of its bus.
class ControlLines final : public EdgeSink {
public:
    ControlLines(Setup setup, Timebase timebase, Sink& sink)
        : setup_(std::move(setup)), timebase_(std::move(timebase)), sink_(sink), unpowered_(sink) {}

    static Levels watched(const PinMap& pins) {
        return pins.mask(Pin::vdd) | pins.mask(Pin::res) | pins.mask(Pin::backlight);
    }

    void feed(std::span<const Edge> edges) override {
        const Levels mask = watched(setup_.pins);
        std::size_t run = 0;
        for (std::size_t i = 0; i < edges.size(); ++i) {
            // RES# is pulled up when nothing drives it.
            const Levels high = (edges[i].high | (edges[i].undefined & setup_.pins.mask(Pin::res))) & mask;
            if (high == high_) continue;
            if (bus_) bus_->feed(edges.subspan(run, i - run));
            run = i;
            change(edges[i].time, high);
        }
        if (bus_) bus_->feed(edges.subspan(run));
    }

    void flush() override {
        if (bus_) bus_->flush();
    }

private:
    void change(Ticks time, Levels high) {
        const Levels vdd = setup_.pins.mask(Pin::vdd);
        const Levels res = setup_.pins.mask(Pin::res);
        const Levels light = setup_.pins.mask(Pin::backlight);
        const Levels rose = high & ~high_.value_or(high);
        const Levels fell = ~high & high_.value_or(high);
        if ((rose & vdd) != 0) sink_.on_incident({Incident::Kind::power_on, time, time});
        if ((fell & vdd) != 0) sink_.on_incident({Incident::Kind::power_off, time, time});
        if ((fell & res) != 0) reset_from_ = time;
        if ((rose & res) != 0) {
            if (reset_from_) sink_.measure(Quantity::reset_pulse, *reset_from_, time);
            sink_.on_incident({Incident::Kind::reset, reset_from_.value_or(time), time});
        }
        if (light != 0)
            sink_.on_incident({Incident::Kind::backlight, time, time, (high & light) != 0 ? 1 : 0});
        high_ = high;

        Sink* const hearer = (high & vdd) != vdd ? &unpowered_ : (high & res) == res ? &sink_ : nullptr;
        if (std::exchange(hearer_, hearer) != hearer)
            bus_ = hearer != nullptr ? make_data_path(setup_, timebase_, *hearer) : nullptr;
    }

    Setup setup_;
    Timebase timebase_;
    Sink& sink_;
    Unpowered unpowered_;
    Sink* hearer_ = nullptr;
    std::unique_ptr<EdgeSink> bus_;
    std::optional<Levels> high_;
    std::optional<Ticks> reset_from_;
};

class Inverter final : public EdgeSink {
public:
    Inverter(Levels lines, std::unique_ptr<EdgeSink> next) : lines_(lines), next_(std::move(next)) {}

    void feed(std::span<const Edge> edges) override {
        edges_.assign(edges.begin(), edges.end());
        for (Edge& edge : edges_) edge.high ^= lines_ & ~edge.undefined;
        next_->feed(edges_);
    }

    void flush() override { next_->flush(); }

private:
    Levels lines_;
    std::unique_ptr<EdgeSink> next_;
    std::vector<Edge> edges_;
};

}  // namespace

std::unique_ptr<EdgeSink> make_link_decoder(Hookup hookup) {
    // Firmware that starts again first waits at least this long for the display to power up.
    constexpr Duration restart_pause = std::chrono::milliseconds{40};
    const Setup& setup = hookup.setup;
    const Timebase& timebase = hookup.timebase;
    Sink& sink = hookup.sink;
    const BusDescriptor& bus = descriptor_of(setup.bus);
    switch (bus.link) {
        case Link::strobes: return std::make_unique<ParallelDecoder>(setup.bus, setup.pins, timebase, sink);
        case Link::i2c:
            return std::make_unique<I2cDecoder>(setup.pins, bus.listen_i2c(std::move(hookup)), sink,
                                                bridged_lead(timebase));
        case Link::spi:
            return std::make_unique<SpiDecoder>(setup.pins, bus.listen_spi(std::move(hookup)), sink,
                                                timebase.ticks(restart_pause));
    }
    throw std::logic_error("a bus has no link");
}

std::unique_ptr<EdgeSink> make_bus_decoder(const Setup& setup, const Timebase& timebase, Sink& sink) {
    std::unique_ptr<EdgeSink> decoder = ControlLines::watched(setup.pins) != 0
                                            ? std::make_unique<ControlLines>(setup, timebase, sink)
                                            : make_data_path(setup, timebase, sink);
    return setup.inverted != 0 ? std::make_unique<Inverter>(setup.inverted, std::move(decoder))
                               : std::move(decoder);
}

}  // namespace lcdscope
