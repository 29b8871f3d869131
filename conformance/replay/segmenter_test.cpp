#include "conformance/replay/segmenter.hpp"

#include <gmock/gmock.h>

#include "conformance/replay/pauses.hpp"

namespace lcdscope {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::IsEmpty;
using enum Segment::Kind;

/// An 8-bit bus in front of a segmenter, and the rules behind it. A tick is a microsecond.
class Segments : public testing::Test, private Segmenter::Client {
protected:
    static constexpr Ticks drivers_width = 10;
    static constexpr Ticks silence = pauses::silence / 1us;

    /// `gap` is from the start of the strobe before to this one's latch.
    void strobe(bool rs, int data, Ticks width = drivers_width, Ticks gap = 500) {
        now += gap - width;
        segmenter.take(Transaction{.start = now,
                                   .latch = now + width,
                                   .address_changed = now - 1,
                                   .data = static_cast<std::uint8_t>(data),
                                   .rs = rs});
    }
    /// RS moves during it.
    void ragged_strobe(int data, Ticks gap) {
        now += gap - drivers_width;
        segmenter.take(Transaction{now, now + drivers_width, now + 1, 0, static_cast<std::uint8_t>(data)});
    }
    void start_up(Ticks after = 5 * silence) {
        strobe(false, 0x30, drivers_width, after);
        for (const int code : {0x30, 0x30, 0x38, 0x08, 0x01, 0x06, 0x0C}) strobe(false, code);
    }
    void text(std::string_view codes) {
        for (const char code : codes) strobe(true, code);
    }
    void stray_strobes(int data = 0x55) {
        for (const Ticks width : {2, 40, 3}) strobe(false, data, width, 60);
    }
    void broken_frame() { segmenter.take(Incident{Incident::Kind::framing, now + 100, now + 200}); }
    /// Of the latest strobe; is_new_fault() takes a negative interval for a violation.
    void violate(Quantity quantity) { segmenter.take(Measurement{quantity, false, now + 6, now + 5}); }

    std::vector<Segment::Kind> kinds() {
        segmenter.flush();
        std::vector<Segment::Kind> found;
        for (const Segment& segment : segments) found.push_back(segment.kind);
        return found;
    }

    static constexpr std::string_view start_up_codes = "0008\x08\x01\x06\x0C";

    Segmenter segmenter{sampled(parse_samplerate("1M"), ""), 0, Dialect::hitachi, 8, *this};
    Ticks now = 0;
    std::string heard;
    std::vector<Measurement> measurements;
    std::vector<Incident> incidents;
    std::vector<Segment> segments;

private:
    void on_traffic(const Transaction& t) override { heard += static_cast<char>(t.data); }
    void on_traffic(const Measurement& m) override { measurements.push_back(m); }
    void on_traffic(const Incident& incident) override { incidents.push_back(incident); }
    void on_segment(const Segment& segment) override { segments.push_back(segment); }
    bool is_new_fault(const Measurement& m) const override { return m.to < m.from; }
};

TEST_F(Segments, ADriversTrafficIsHandedOnAsItComesAndEachStartUpIsMarked) {
    start_up();
    text("Boiler");
    EXPECT_EQ(heard, std::string(start_up_codes) + "Boiler");
    start_up();
    EXPECT_THAT(kinds(), ElementsAre(Segment::Kind::start_up, Segment::Kind::start_up));
    EXPECT_EQ(heard, std::string(start_up_codes) + "Boiler" + std::string(start_up_codes));
    EXPECT_EQ(segments[0].from, 5 * silence - drivers_width);
}

TEST_F(Segments, ChatterBeforeASilenceAndAStartUpReachesNoRule) {
    stray_strobes();
    const Ticks last_latch = now + 3;
    start_up(silence);
    ASSERT_THAT(kinds(), ElementsAre(chatter, Segment::Kind::start_up));
    EXPECT_EQ(heard, start_up_codes);
    EXPECT_EQ(segments[0].strobes, 3U);
    EXPECT_EQ(segments[0].from, 58);
    EXPECT_EQ(segments[0].last, last_latch);
    EXPECT_EQ(segments[0].to, segments[1].from - 1);
    EXPECT_TRUE(segments[0].opening);
}

TEST_F(Segments, WithLessThanASilenceTheStrobesAreTheDrivers) {
    stray_strobes();
    start_up(silence - 1);
    EXPECT_THAT(kinds(), IsEmpty());
    EXPECT_EQ(heard, "UUU" + std::string(start_up_codes));
}

TEST_F(Segments, WithNoStartUpTheStrobesAreTheDrivers) {
    stray_strobes();
    now += 5 * silence;
    text("Boiler is hot");
    EXPECT_THAT(kinds(), IsEmpty());
    EXPECT_EQ(heard, "UUUBoiler is hot");
}

TEST_F(Segments, ChatterThatLatchesAWakeUpIsNoPartOfTheStartUp) {
    now += 2 * silence;
    stray_strobes(0x30);
    start_up(300 * silence);
    EXPECT_THAT(kinds(), ElementsAre(chatter, Segment::Kind::start_up));
    EXPECT_EQ(heard, start_up_codes);
}

TEST_F(Segments, RaggedStrobesThatSpellAStartUpAreChatter) {
    ragged_strobe(0x38, 2 * silence);
    ragged_strobe(0x06, 20);
    start_up();
    EXPECT_THAT(kinds(), ElementsAre(chatter, Segment::Kind::start_up));
    EXPECT_EQ(heard, start_up_codes);
}

TEST_F(Segments, OneRaggedStrobeGivesAwayAShortBurstThatLooksLikeTheDriver) {
    start_up();
    ragged_strobe(0x55, 2 * silence);
    for (const int data : {0x61, 0x12, 0xC3, 0x94}) strobe(true, data, drivers_width, 20);
    start_up();
    EXPECT_THAT(kinds(), ElementsAre(Segment::Kind::start_up, chatter, Segment::Kind::start_up));
    EXPECT_EQ(heard, std::string(start_up_codes) + std::string(start_up_codes));
}

TEST_F(Segments, OnEightLinesAStartUpNeedNotAskForEightBits) {
    stray_strobes();
    strobe(false, 0x20, drivers_width, silence);
    for (const int code : {0x20, 0x20, 0x28, 0x08, 0x01, 0x06, 0x0C}) strobe(false, code);
    text("Boiler");
    EXPECT_THAT(kinds(), ElementsAre(chatter, Segment::Kind::start_up));
}

TEST_F(Segments, ChatterAfterADriversTrafficIsSetAsideAndTheTrafficIsNot) {
    start_up();
    text("Boiler");
    stray_strobes();
    EXPECT_TRUE(segmenter.suspects_chatter());
    start_up();
    ASSERT_THAT(kinds(), ElementsAre(Segment::Kind::start_up, chatter, Segment::Kind::start_up));
    EXPECT_EQ(heard, std::string(start_up_codes) + "Boiler" + std::string(start_up_codes));
    EXPECT_FALSE(segments[1].opening);
}

TEST_F(Segments, NonsenseInTheDriversOwnShapeIsNoChatter) {
    start_up();
    text("\x91\x07\xE3");
    start_up();
    EXPECT_THAT(kinds(), ElementsAre(Segment::Kind::start_up, Segment::Kind::start_up));
    EXPECT_THAT(heard, testing::HasSubstr("\x91\x07\xE3"));
}

TEST_F(Segments, AWidthThatTheDriverHasShownBeforeIsNoSignOfChatter) {
    const auto run_ending_in = [&](Ticks width) {
        segments.clear();
        strobe(true, 'B', 3 * drivers_width);
        text("oiler is ho");
        strobe(true, 't', width);
        start_up();
        return kinds();
    };
    start_up();
    EXPECT_THAT(run_ending_in(3 * drivers_width), ElementsAre(Segment::Kind::start_up));
    EXPECT_THAT(run_ending_in(3 * drivers_width + 1), ElementsAre(chatter, Segment::Kind::start_up));
}

TEST_F(Segments, OnlyTheFrameThatAResetCutsIsSetAside) {
    start_up();
    broken_frame();
    const Ticks in_mid_text = now + 100;
    text("Boiler");
    broken_frame();
    start_up();
    ASSERT_THAT(kinds(), ElementsAre(Segment::Kind::start_up, cut, Segment::Kind::start_up));
    EXPECT_EQ(segments[1].frames, 1U);
    EXPECT_THAT(incidents, ElementsAre(testing::Field(&Incident::from, in_mid_text)));
}

TEST_F(Segments, OnlyTheTimingOfTheLastStrobeIsSetAsideAndTheSegmentNamesIt) {
    start_up();
    violate(Quantity::data_hold);
    text("Boiler");
    violate(Quantity::address_hold);
    start_up();
    ASSERT_THAT(kinds(), ElementsAre(Segment::Kind::start_up, cut, Segment::Kind::start_up));
    EXPECT_THAT(segments[1].intervals, ElementsAre(Quantity::address_hold));
    EXPECT_THAT(measurements, ElementsAre(testing::Field(&Measurement::quantity, Quantity::data_hold)));
}

TEST_F(Segments, TheSetUpOfTheLastStrobeIsSetAsideOnlyIfThatStandsAlone) {
    const auto judged_after = [&](Ticks pause) {
        measurements.clear();
        strobe(true, 'B', drivers_width, pause + 2 * drivers_width);
        segmenter.take(Measurement{Quantity::address_setup, false, now + 1, now});
        start_up();
        return measurements.size();
    };
    start_up();
    EXPECT_EQ(judged_after(silence - 1), 1U);
    EXPECT_EQ(judged_after(silence), 0U);
}

TEST_F(Segments, AResetPulseBeforeAStartUpIsTheDriversOwn) {
    violate(Quantity::reset_pulse);
    start_up();
    EXPECT_THAT(kinds(), ElementsAre(Segment::Kind::start_up));
    EXPECT_EQ(measurements.size(), 1U);
}

TEST_F(Segments, ThreeLikeStrobesWithoutASupplyAreStrayAndFourAreDriven) {
    const auto unpowered_strobes = [&](int count) {
        for (int i = 0; i < count; ++i, now += 500)
            segmenter.take(Incident{Incident::Kind::unpowered, now, now + drivers_width});
        segmenter.take(Incident{Incident::Kind::power_on, now, now});
    };
    unpowered_strobes(3);
    ASSERT_THAT(kinds(), ElementsAre(unpowered));
    EXPECT_EQ(segments[0].strobes, 3U);
    unpowered_strobes(4);
    EXPECT_THAT(kinds(), ElementsAre(unpowered));
    EXPECT_EQ(std::ranges::count(incidents, Incident::Kind::unpowered, &Incident::kind), 4);
}

TEST_F(Segments, HumThatIsTooLongToHoldBackIsMarkedAsLeaked) {
    const auto hum_and_start = [&](int strobes) {
        segments.clear();
        for (int i = 0; i < strobes; ++i) strobe(true, 0xFF, silence, 2 * silence);
        start_up();
        EXPECT_THAT(kinds(), ElementsAre(chatter, Segment::Kind::start_up));
        return segments.at(0).leaked;
    };
    EXPECT_FALSE(hum_and_start(8000));
    EXPECT_EQ(heard, start_up_codes);
    EXPECT_TRUE(hum_and_start(9000));
}

}  // namespace
}  // namespace lcdscope
