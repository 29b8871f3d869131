#include "decoder/relay.hpp"

#include <utility>

namespace lcdscope {
namespace {

/// Below this many transactions, a thread and its parcels cost more than they save.
constexpr std::size_t shortest_relayed = 32'768;
constexpr std::size_t parcel_events = 4096;

void deliver(Sink& sink, const Transaction& transaction) { sink.on_transaction(transaction); }
void deliver(Sink& sink, const Measurement& m) { sink.measure(m.quantity, m.from, m.to, m.simultaneous); }
void deliver(Sink& sink, const Incident& incident) { sink.on_incident(incident); }

}  // namespace

Relay::~Relay() {
    conveyor_.stop();
    if (worker_.joinable()) worker_.join();
}

void Relay::add(const auto& event) {
    if (open_ == nullptr) return deliver(target_, event);
    open_->events.emplace_back(event);
    if (open_->events.size() >= parcel_events) send();
}

void Relay::on_transaction(const Transaction& transaction) {
    add(transaction);
    if (open_ != nullptr || ++passed_directly_ != shortest_relayed) return;
    worker_ = std::thread([this] { work(); });
    open_ = conveyor_.to_fill();
}

void Relay::on_measurement(const Measurement& measurement) {
    add(measurement);
    if (open_ == nullptr) routine(measurement.quantity).span = target_.routine(measurement.quantity).span;
}

void Relay::on_incident(const Incident& incident) { add(incident); }

void Relay::catch_up() {
    if (open_ != nullptr) send();
    if (!conveyor_.drain()) std::rethrow_exception(error_);
    for (std::size_t i = 0; i < quantity_count; ++i)
        target_.routines[i].count += std::exchange(routines[i].count, 0);
}

void Relay::send() {
    conveyor_.filled();
    Parcel* const next = conveyor_.to_fill();
    if (next == nullptr) std::rethrow_exception(error_);
    open_ = next;
    open_->events.clear();
    open_->events.reserve(parcel_events);
    for (std::size_t i = 0; open_->learnt && i < quantity_count; ++i)
        routines[i].span = (*open_->learnt)[i].span;
}

void Relay::work() {
    try {
        Sink& target = target_;
        while (Parcel* const parcel = conveyor_.to_empty()) {
            for (const auto& event : parcel->events)
                std::visit([&](const auto& e) { deliver(target, e); }, event);
            parcel->learnt = target.routines;
            conveyor_.emptied();
        }
    } catch (...) {
        error_ = std::current_exception();
        conveyor_.stop();
    }
}

}  // namespace lcdscope
