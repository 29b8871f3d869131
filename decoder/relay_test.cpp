#include "decoder/relay.hpp"

#include <gtest/gtest.h>

namespace lcdscope {
namespace {

/// Notes when each event happened, takes cycles of 10 ticks or more for routine, and fails on request.
struct Diary : Sink {
    void on_transaction(const Transaction& transaction) override {
        if (transaction.latch == fails_at) throw std::range_error("failed");
        times.push_back(transaction.latch);
        thread = std::this_thread::get_id();
    }
    void on_measurement(const Measurement& measurement) override {
        times.push_back(measurement.to);
        routine(Quantity::cycle).span = {10, max_ticks};
    }
    void on_incident(const Incident& incident) override { times.push_back(incident.to); }

    std::vector<Ticks> times;
    std::thread::id thread;
    Ticks fails_at = -1;
};

void play_traffic(Sink& sink, Ticks from, Ticks to) {
    for (Ticks time = from; time < to; time += 10) {
        sink.measure(Quantity::cycle, time - (time % 70 == 0 ? 9 : 10), time);
        sink.on_transaction({.latch = time + 1});
        if (time % 1000 == 0) sink.on_incident({.to = time + 2});
    }
}

TEST(Relay, GivesTheTargetWhatItWouldHaveHadDirectly) {
    Diary direct;
    Diary relayed;
    Relay relay(relayed);
    for (Ticks from = 0; from < 900'000; from += 300'000) {
        play_traffic(direct, from, from + 300'000);
        play_traffic(relay, from, from + 300'000);
        relay.catch_up();
        EXPECT_TRUE(relayed.times == direct.times);
        EXPECT_EQ(relayed.routine(Quantity::cycle).count, direct.routine(Quantity::cycle).count);
    }
    EXPECT_NE(relayed.thread, direct.thread);
}

TEST(Relay, PassesOnAFailureAndCanBeAbandoned) {
    Diary target;
    target.fails_at = 500'001;
    Relay relay(target);
    EXPECT_THROW((play_traffic(relay, 0, 510'000), relay.catch_up()), std::range_error);

    Diary other;
    play_traffic(*std::make_unique<Relay>(other), 0, 500'000);
}

}  // namespace
}  // namespace lcdscope
