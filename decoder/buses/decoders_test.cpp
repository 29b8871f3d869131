#include <gtest/gtest.h>

#include <algorithm>

#include "decoder/buses/bus.hpp"
#include "decoder/protocol/pairing.hpp"
#include "decoder/simulate/analyzer.hpp"
#include "decoder/simulate/host.hpp"

namespace lcdscope {
namespace {

using namespace std::chrono_literals;

struct Heard final : Sink {
    void on_transaction(const Transaction& t) override {
        const std::optional<Operation> op = t.partial ? std::nullopt : pairing.take(t);
        if (op && op->access == Access::data_write) text += static_cast<char>(op->value);
    }
    void on_incident(const Incident& incident) override {
        broken += incident.kind == Incident::Kind::framing ? 1 : 0;
    }

    Pairing pairing;
    std::string text;
    int broken = 0;
};

Heard heard(const lcdscope::Setup& setup, const Waveform& waveform, std::size_t batch = 4096) {
    Heard sink;
    sink.pairing = pairing_after_reset(Dialect::hitachi, bus_info(setup.bus).data_lines);
    const auto decoder = make_bus_decoder(setup, waveform.header.timebase, sink);
    for (std::size_t at = 0; at < waveform.edges.size(); at += batch)
        decoder->feed(std::span(waveform.edges).subspan(at, std::min(batch, waveform.edges.size() - at)));
    decoder->flush();
    return sink;
}

TEST(Buses, TheTableIsInTheOrderOfTheEnumAndEachRowIsWhole) {
    for (std::size_t i = 0; i < bus_descriptors().size(); ++i) {
        const BusDescriptor& bus = *bus_descriptors()[i];
        EXPECT_EQ(bus.info.bus, static_cast<Bus>(i));
        EXPECT_EQ(bus.link == Link::strobes, bus.info.parallel()) << bus.info.id;
        EXPECT_EQ(bus.link == Link::i2c, bus.listen_i2c != nullptr && bus.may_be_at(bus.usual_address))
            << bus.info.id;
        EXPECT_EQ(bus.link == Link::spi, bus.listen_spi != nullptr) << bus.info.id;
        EXPECT_EQ(bus.info.backpack, bus.frames_of_outputs != nullptr) << bus.info.id;
        EXPECT_EQ(bus.info.data_lines == 0, bus.frame_of_byte != nullptr) << bus.info.id;
    }
}

TEST(Buses, EachGivesTheTextThatWasSentInBatchesOfAnySizeAndUpsideDown) {
    for (const BusInfo& bus : all_buses()) {
        Host host(bus.bus);
        const Waveform waveform = host.init().text("Hi \xDF").waveform();
        EXPECT_EQ(heard(host.setup, waveform).text, "Hi \xDF") << bus.id;
        EXPECT_EQ(heard(host.setup, waveform, 1).text, "Hi \xDF") << bus.id;
        host.setup.inverted = host.setup.pins.mask();
        EXPECT_EQ(heard(host.setup, inverted(waveform, host.setup.inverted)).text, "Hi \xDF") << bus.id;
    }
}

TEST(I2c, SdaMayLeadTheFallOfSclByWhatAReceiverBridges) {
    Host host(Bus::pcf8574);
    const Waveform exact = host.init().text("Hi").waveform();
    const auto leading = [&](Duration lead, std::size_t batch) {
        Waveform waveform = sample(exact, parse_samplerate("10M"));
        std::vector<Ticks> times;
        const Ticks delay = waveform.header.timebase.ticks(host.timing.data_delay);
        const std::vector<Ticks> clock = changes_of(waveform, host.setup.pins.bit(Pin::scl));
        for (const Ticks time : changes_of(waveform, host.setup.pins.bit(Pin::sda))) {
            if (std::ranges::binary_search(clock, time - delay))
                times.insert(times.end(), {time - delay - waveform.header.timebase.ticks(lead), time});
        }
        return heard(host.setup, toggled(waveform, host.setup.pins.bit(Pin::sda), times), batch);
    };
    EXPECT_EQ(leading(300ns, 4096).text, "Hi");
    EXPECT_EQ(leading(300ns, 1).text, "Hi");
    EXPECT_NE(leading(500ns, 4096).text, "Hi");
}

TEST(Parallel, ALineWithoutAProbeIsUnknown) {
    struct Last final : Sink {
        void on_transaction(const Transaction& t) override { known = t.known; }
        std::uint8_t known = 0;
    } sink;
    Host host(Bus::m6800_8);
    const Waveform waveform = host.data('A').waveform();
    host.setup.pins.set(Pin::d1, -1);
    make_bus_decoder(host.setup, waveform.header.timebase, sink)->feed(waveform.edges);
    EXPECT_EQ(sink.known, 0xFD);
}

}  // namespace
}  // namespace lcdscope
