#pragma once

#include "conformance/detect/restore.hpp"
#include "conformance/engine/bus_time.hpp"
#include "conformance/engine/observer.hpp"
#include "conformance/engine/options.hpp"
#include "conformance/engine/recorder.hpp"
#include "conformance/engine/signal_stage.hpp"
#include "conformance/expect/matcher.hpp"
#include "conformance/replay/address_usage.hpp"
#include "conformance/replay/dropping.hpp"
#include "conformance/replay/segmenter.hpp"
#include "conformance/rules/busy/busy.hpp"
#include "conformance/rules/capture/sampling.hpp"
#include "conformance/rules/timing/timing.hpp"
#include "conformance/rules/volts/volts.hpp"
#include "conformance/rules/wiring/wiring.hpp"

namespace lcdscope {

/// Replays and judges a bus whose pins and module are known. The edges pass the signal stage, the bus
/// decoder, the segmenter and the assembler in turn, and each of those hands its work back here.
class Analysis final : private Sink,
                       private SignalStage::Client,
                       private Segmenter::Client,
                       private OperationSink {
public:
    /// `plan` and `observer` outlive it. `stretch` is the start of the capture, from which spikes are told.
    Analysis(Subject subject, const Plan& plan, std::span<const Edge> stretch, Observer* observer);
    Analysis(const Analysis&) = delete;

    void feed(std::span<const Edge> edges);
    /// Passes on the edges and transactions that wait for what follows them. Those that look like chatter go
    /// on waiting, unless `all` are asked for.
    void settle(bool all);
    const Subject& subject() const { return subject_; }
    const Display& display() const { return display_; }
    /// Operations that the capture shows for certain to have been written.
    std::uint64_t writes() const { return writes_; }
    /// The one given, or the one that the traffic so far suggests.
    Geometry geometry() const;

    /// The screen if the transactions that wait were passed on now.
    Screen likely_screen() const;

    /// Fills in the screens and statistics of `result`, whose `end`, `reading` and `alternatives` are set,
    /// and returns all that was found. The analysis can go on afterwards.
    Ledger conclude(Result& result, const std::optional<std::string>& truncated);

private:
    struct PerChip {
        Assembler assembler;
        WakeUps wake_ups;
        BusyRule* busy = nullptr;
        /// The rules that hear this chip.
        std::vector<Rule*> transaction_rules;
        std::vector<Rule*> step_rules;
    };

    void on_transaction(const Transaction& transaction) override;
    void on_measurement(const Measurement& measurement) override;
    void on_incident(const Incident& incident) override;
    void on_traffic(const Transaction& transaction) override;
    void on_traffic(const Measurement& measurement) override;
    void on_traffic(const Incident& incident) override;
    void on_segment(const Segment& segment) override;
    bool is_new_fault(const Measurement& m) const override { return timing_->is_new_fault(m, ledger_); }
    void on_paired(const Transaction& transaction, const Pairing& before,
                   const std::optional<Operation>& operation) override;
    /// Takes the rule on, for the chips from `first` to `last`.
    template <typename Kind>
    Kind* enlist(std::unique_ptr<Kind> rule, std::size_t first, std::size_t last);
    void enlist_rules();
    std::unique_ptr<WhatIf> fork() const override;
    void decode(std::span<const Edge> edges, std::span<const Spike> spikes) override;
    void take(const Transaction& transaction);
    void restore_lot(bool all);
    void forget_after_chatter();
    Geometry geometry_for(const AddressUsage& usage, const Display& display) const;
    void replay(const Operation& operation);
    void note_writer(const Step& step);
    void reset_chips(Ticks from, Ticks to);
    void power_on(Ticks time);
    void tell_findings();
    std::optional<Screen> if_dropped_screen(const Screen& screen) const;
    std::vector<std::string> assumptions() const;

    Subject subject_;
    const Plan& plan_;
    Observer* observer_;
    Ledger ledger_;
    std::vector<std::unique_ptr<Rule>> rules_;
    /// Those of them that the replay also asks, or tells more.
    TimingRule* timing_ = nullptr;
    SamplingRule* sampling_ = nullptr;
    WiringRule* wiring_ = nullptr;
    VoltsRule* volts_ = nullptr;
    GlitchRule* glitch_ = nullptr;
    Matcher* matcher_ = nullptr;
    std::vector<ScreenMismatch> mismatches_;
    BusClock clock_;
    AddressUsage usage_;

    std::optional<Recorder> recorder_;
    std::unique_ptr<EdgeSink> decoder_;

    SignalStage signal_;
    Segmenter segmenter_;
    /// Where a line has no probe: the transactions that wait to be guessed at, and the replay of the guesses.
    std::optional<Restorer> restorer_;
    std::vector<Transaction> unrestored_;
    std::unique_ptr<WhatIf> guessed_;

    Display display_;
    /// The second replay, from the first operation that might be dropped.
    std::optional<DroppingReplay> if_dropped_;
    /// When a typical controller is done with the latest access.
    Ticks busy_until_ = 0;
    std::vector<PerChip> chips_;
    std::vector<Writers> writers_;
    /// When the latest start-up began.
    Ticks started_ = -max_ticks;
    std::optional<Ticks> power_on_due_;
    std::string unplaced_text_;
    std::uint64_t transactions_ = 0;
    bool heard_ = false;
    std::uint64_t operations_ = 0;
    std::uint64_t writes_ = 0;
    std::uint64_t whole_strobes_ = 0;
    std::size_t kinds_told_ = 0;
};

}  // namespace lcdscope
