#pragma once

#include "conformance/modules/profile.hpp"
#include "conformance/replay/dropping.hpp"
#include "decoder/protocol/sink.hpp"

namespace lcdscope {

/// A display, and how it is wired to its host.
struct Attachment {
    std::shared_ptr<const Profile> profile;
    /// The name of one of the profile's tables; empty for its default.
    std::string timing;
    Setup setup;
    /// The controller's clock as a multiple of the typical one.
    double oscillator = 1;
    /// Take the execution times for the slowest oscillator.
    bool slowest = false;
    /// The display may have been powered long before time 0, so a write during its reset is not lost.
    bool maybe_powered_earlier = false;
};

/// The controller model on a clock: it is busy for a while after each operation, and drops what comes then.
/// Its ticks are those of Duration, and 0 is power-on. Not modelled: the address counter's lag.
class LiveController final : public Sink {
public:
    explicit LiveController(const Attachment& attachment);

    void on_transaction(const Transaction& transaction) override;
    void on_incident(const Incident& incident) override;

    /// What a read would now put on DB7 to DB0. The low half of a byte comes on DB7 to DB4.
    std::uint8_t answer(std::uint8_t chip, bool rs, Duration now) const;

    const Display& display() const { return display_; }
    std::uint64_t dropped() const { return dropped_; }
    /// Every transaction so far, and the latest.
    std::uint64_t transactions() const { return transactions_; }
    const Transaction& latest() const { return latest_; }

private:
    void reset();
    Duration time_for(const Operation& operation, const Effect& effect) const;

    Attachment attachment_;
    Display display_;
    std::array<DroppingChip, 2> chips_;
    /// Until when each one's flag reads 1.
    std::array<Duration, 2> busy_until_{};
    Duration reset_until_{};
    std::uint64_t dropped_ = 0;
    std::uint64_t transactions_ = 0;
    Transaction latest_;
};

}  // namespace lcdscope
