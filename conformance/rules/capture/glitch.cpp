#include "conformance/rules/capture/glitch.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/text.hpp"
#include "conformance/detect/names.hpp"

namespace lcdscope {

namespace {

/// Most drivers' strobes are shorter than this, so a longer spike can be taken for one.
constexpr Duration usual_strobe = std::chrono::microseconds{2};
/// Far more than the segmenter holds back among chatter.
constexpr std::size_t most_spikes_ahead = 16'384;

}  // namespace

GlitchRule::GlitchRule(const Context& context, std::optional<Duration> widest)
    : Rule(context), unproven_(subject_.timebase(), subject_.bus().data_lines == 4) {
    const Timebase& timebase = subject_.timebase();
    const Ticks longest = widest ? timebase.ticks(*widest) : subject_.samples(2);
    wants_transactions_ = subject_.bus().parallel() && longest > timebase.ticks(usual_strobe);
    if (wants_transactions_) coarse_ = timebase.ticks(usual_strobe);
}

void GlitchRule::on_spikes(std::span<const Spike> spikes) {
    ahead_.insert(ahead_.end(), spikes.begin(), spikes.end());
    if (ahead_.size() > most_spikes_ahead) count_until(ahead_[ahead_.size() - most_spikes_ahead].from);
}

void GlitchRule::count_until(Ticks time) {
    for (; !ahead_.empty() && ahead_.front().from <= time; ahead_.pop_front()) {
        const Spike& spike = ahead_.front();
        ++(spike.double_edge ? counts_[spike.channel].double_edges : counts_[spike.channel].spikes);
        if (!all_) first_ = spike;
        all_.add(spike.from);
        longest_ = std::max(longest_, spike.to - spike.from);
        if (!since_) since_ = spike.from;
        if (spike.to - spike.from > coarse_) unproven_.mark(spike.from);
    }
}

void GlitchRule::on_transaction(const Transaction& t, const Pairing& before, Ledger& ledger) {
    if (!wants_transactions_) return;
    if (!ahead_.empty()) count_until(t.latch);
    if (unproven_.take(t, before)) question_strobes(unproven_.close(t.latch), ledger);
}

void GlitchRule::on_step(const Step& step, Ledger& /*ledger*/) {
    if (!ahead_.empty()) count_until(step.operation.latch);
    reads_.take(step);
}

void GlitchRule::on_segment(const Segment& segment, Ledger& ledger) {
    if (segment.kind == Segment::Kind::chatter) {
        // Its own note covers them, and those on either side of its strobes.
        const Ticks from = segment.from - subject_.timebase().ticks(pauses::burst);
        std::erase_if(ahead_,
                      [&](const Spike& spike) { return spike.from >= from && spike.to <= segment.to; });
    }
    if (segment.kind != Segment::Kind::start_up) return;
    count_until(segment.from - 1);
    if (const std::optional<Unproven::Stretch> stretch = unproven_.start_up(segment.from);
        stretch && stretch->amid_traffic)
        question_strobes(*stretch, ledger);
    if (since_ && !subject_.bus().has(Pin::sda))
        ledger.question("capture.glitch", Premise::signal,
                        {*std::exchange(since_, std::nullopt), segment.from - 1});
}

void GlitchRule::question_strobes(const Unproven::Stretch& stretch, Ledger& ledger) {
    ledger.question("capture.glitch", strobe_count, stretch.span);
    strobes_in_doubt_ = true;
    strobes_lost_ |= stretch.amid_traffic;
}

bool GlitchRule::may_be_seen(const ReadTally& if_seen) const {
    const bool settled = reads_.wrong == 0 && reads_.last_right > all_.last && if_seen.wrong > 0;
    return all_ && !settled;
}

std::string GlitchRule::counts_text() const {
    std::vector<std::string> parts;
    for (std::size_t channel = 0; channel < subject_.header.channels.size(); ++channel) {
        for (const auto& [count, what] : {std::pair(counts_[channel].spikes, "spike"),
                                          std::pair(counts_[channel].double_edges, "double edge")}) {
            if (count == 0) continue;
            parts.push_back(fmt::format("{} {}{} on {}", count, what, count == 1 ? "" : "s",
                                        printable(channel_label(subject_.header.channels, channel))));
        }
    }
    return listed(parts);
}

void GlitchRule::conclude(const Ending& ending, Ledger& ledger) const {
    if (!all_) return;
    Finding& finding = ledger.raise_all("capture.glitch", all_);
    finding.to = first_.to;
    finding.message = fmt::format("{} {} set aside", counts_text(), all_.count == 1 ? "was" : "were");
    const bool filtered = subject_.bus().has(Pin::sda);
    const bool open = may_be_seen(if_seen_.reads);
    const bool seen = reads_.wrong > 0 && if_seen_.reads.wrong == 0 && if_seen_.reads.last_right;
    const char* const outcome =
        filtered                 ? "an I²C receiver filters spikes, so the result stands"
        : seen                   ? "the display's answers show that it saw them"
        : !if_seen_.other_screen ? "the screen is the same whether or not the display saw them"
        : !open                  ? "the display's answers show that it did not see them"
                                 : "the display may have seen them too, and then shows the other screen";
    finding.detail = fmt::format("the longest lasted {}; {}",
                                 format_duration(subject_.timebase().duration(longest_)), outcome);
    if (strobes_in_doubt_ || unproven_.open())
        finding.fix = "capture again at a higher sample rate, since these may be strobes";

    if (filtered) return ledger.question("capture.glitch", {}, {all_.first, all_.last});
    if (since_)
        ledger.question("capture.glitch", Premise::signal, {*since_, open ? max_ticks : *reads_.last_right});
    if (unproven_.open()) ledger.question("capture.glitch", strobe_count, unproven_.open()->span);
    if (seen || (if_seen_.other_screen && open)) question_screen(ending, ledger);
}

// A true spike is no excuse for the text that the driver sent. A lost strobe is, since it may have been meant
// for any cell.
void GlitchRule::question_screen(const Ending& ending, Ledger& ledger) const {
    const bool lost = strobes_lost_ || (unproven_.open() && unproven_.open()->amid_traffic);
    ledger.question("capture.glitch", Premise::screen,
                    {lost && ledger.has("expect.mismatch") ? -max_ticks : ending.time, max_ticks});
}

}  // namespace lcdscope
