#pragma once

// libsigrokdecode never says that the input has ended, and an annotation cannot be taken back. So all that is
// known is said at once, and what only the end could confirm is marked as such.

#include <set>

#include "bindings/sigrok/engine/annotation.hpp"
#include "conformance/engine/session.hpp"

namespace lcdscope::sigrok {

struct Settings {
    CheckOptions options;
    /// Bit n of an edge.
    std::vector<std::string> pins;
    /// The edges are redrawn from another decoder's bits, so that only the sampling edges are real.
    bool stacked = false;
    /// That decoder leaves out the bits that do not fill its word.
    bool whole_words = false;
};

/// Turns edges, one tick a sample, into annotations. Members throw Error.
class Annotator final : private Observer {
public:
    explicit Annotator(const Settings& settings);
    Annotator(const Annotator&) = delete;

    /// An edge that changes nothing says that time has passed.
    std::vector<Annotation> feed(std::span<const Edge> edges);

private:
    void on_start(const Header& header, const Setup& setup, const Profile& profile) override;
    void on_transaction(const Transaction& transaction) override;
    void on_step(const Step& step, const Display& display) override;
    void on_finding(const Finding& finding) override;

    void take(const Edge& edge);
    bool pairing_open() const { return heard_ != stepped_; }
    void guess_screen(Ticks from, Ticks to);
    void show(std::vector<std::string> labels, Ticks from, Ticks to);
    void hold_screen(Ticks until);
    void tell_findings(Ticks now, bool all);
    Ticks ticks(Duration duration) const { return header_.timebase.ticks(duration); }

    Header header_;
    bool whole_words_;
    /// Once the display has been found.
    std::optional<Setup> setup_;
    bool setup_given_ = false;
    std::optional<Session> session_;
    std::vector<Annotation> ready_;

    /// The times of the first two edges, between which the set-up is told.
    std::vector<Ticks> opening_;
    std::optional<Edge> last_;
    std::uint64_t edges_ = 0;
    std::size_t next_pause_ = 0;
    int unreviewed_ = 0;
    /// One bit for each chip that has had a transaction, and an operation.
    unsigned heard_ = 0;
    unsigned stepped_ = 0;
    std::optional<Transaction> unpaired_;

    std::vector<std::string> screen_;
    Ticks changed_ = 0;
    Ticks shown_until_ = 0;
    /// The screen row is drawn up to here from a guess.
    std::optional<Ticks> guessed_until_;

    using Key = std::pair<std::string, Ticks>;
    std::set<Key> raised_;
    std::set<Key> told_;
    bool findings_due_ = false;
};

}  // namespace lcdscope::sigrok
