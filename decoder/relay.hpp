#pragma once

#include <thread>
#include <variant>
#include <vector>

#include "captures/conveyor.hpp"
#include "decoder/sink.hpp"

namespace lcdscope {

/// Passes all that a decoder finds to another sink, in order. Once the traffic proves long, that sink runs on
/// a second thread, and may only be looked at after catch_up().
class alignas(64) Relay final : public Sink {
public:
    explicit Relay(Sink& target) : target_(target) {}
    Relay(const Relay&) = delete;
    ~Relay() override;

    void on_transaction(const Transaction& transaction) override;
    void on_measurement(const Measurement& measurement) override;
    void on_incident(const Incident& incident) override;

    /// Returns when the target has had everything. Throws what it threw.
    void catch_up();

private:
    // Aligned so that the two threads write to no cache line in common.
    struct alignas(64) Parcel {
        std::vector<std::variant<Transaction, Measurement, Incident>> events;
        /// On its way back: what the target takes for routine by now.
        std::optional<Routines> learnt;
    };

    void add(const auto& event);
    void send();
    void work();

    Sink& target_;
    std::size_t passed_directly_ = 0;
    /// Null until the thread has started.
    Parcel* open_ = nullptr;
    Conveyor<Parcel> conveyor_;
    std::exception_ptr error_;
    std::thread worker_;
};

}  // namespace lcdscope
