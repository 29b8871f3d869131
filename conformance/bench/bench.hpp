#pragma once

#include <functional>

#include "conformance/bench/i2c_target.hpp"
#include "conformance/rules/ledger/finding.hpp"

namespace lcdscope {

/// What the host does to the lines. One that is high but not driven is pulled up.
struct HostLines {
    Levels high = 0;
    Levels driven = 0;
};

/// The wires between a host and a display that answers it. Times never fall; the ticks of edges and findings
/// are those of Duration.
class Bench {
public:
    /// For a host that does not tell inputs from outputs, the display wins during a read.
    enum class Direction : std::uint8_t { known, unknown };

    /// `on_edge` takes the lines after each change, the first time at once. Several calls may have one time.
    Bench(const Attachment& attachment, Direction direction, HostLines host,
          std::function<void(const Edge&)> on_edge);
    Bench(const Bench&) = delete;

    void set(Duration now, HostLines host);
    /// The host looks at the lines in `mask`.
    Levels sample(Duration now, Levels mask);
    /// Lets the display do what is due until `now`.
    void advance(Duration now);

    const LiveController& controller() const { return controller_; }
    /// For other chips on the display's I²C bus.
    I2cTargets& i2c() { return i2c_; }
    /// DB7 to DB0 as lines.
    Levels data_levels(std::uint8_t byte) const;
    /// The faults that no trace shows: a look at data that is not yet valid, a line that both sides drive or
    /// that neither does.
    std::vector<Finding> findings() const;

private:
    /// A read strobe, from its start until the display lets go of the data lines.
    struct Read {
        Duration start{};
        std::uint8_t chip = 0;
        bool rs = false;
        /// Empty until the read delay is over.
        std::optional<std::uint8_t> answer;
        std::optional<Duration> end;
        /// The lines that were looked at too soon and not again, and when the first was.
        Levels seen_early = 0;
        Duration first_look{};
        bool contended = false;
    };

    Duration limit(Quantity quantity) const;
    std::string pin_names(Levels lines) const;
    void publish(Duration now);
    void follow_read(Duration now);
    void note_early_look(const Read& read);
    void note_contention(Duration now, Levels lines);
    void note_undriven(Duration now, Levels floating);

    Attachment attachment_;
    const PinMap& pins_;
    Direction direction_;
    std::function<void(const Edge&)> on_edge_;
    LiveController controller_;
    std::unique_ptr<EdgeSink> decoder_;
    I2cTargets i2c_;

    HostLines host_;
    Edge lines_;
    std::optional<Read> read_;
    std::optional<Finding> early_look_;
    std::optional<Finding> contention_;
    std::optional<Finding> undriven_;
};

}  // namespace lcdscope
