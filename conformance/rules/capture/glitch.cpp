#include "conformance/rules/capture/glitch.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/text.hpp"
#include "conformance/detect/names.hpp"

namespace lcdscope {

void GlitchRule::on_spikes(std::span<const Spike> spikes) {
    constexpr std::size_t most_kept = 512;
    for (const Spike& spike : spikes) {
        ++(spike.double_edge ? counts_[spike.channel].double_edges : counts_[spike.channel].spikes);
        if (early_.size() < most_kept) early_.push_back(spike);
        last_ = std::max(last_, spike.to);
        longest_ = std::max(longest_, spike.to - spike.from);
    }
}

void GlitchRule::on_step(const Step& step, Ledger& /*ledger*/) { reads_.take(step); }

void GlitchRule::on_incident(const Incident& incident, Ledger& /*ledger*/) {
    if (incident.kind != Incident::Kind::noise) return;
    std::erase_if(early_, [&](const Spike& spike) {
        if (spike.from < incident.from || spike.to >= incident.to) return false;
        --(spike.double_edge ? counts_[spike.channel].double_edges : counts_[spike.channel].spikes);
        return true;
    });
}

bool GlitchRule::settled_by_reads(const ReadTally& if_seen) const {
    return reads_.wrong == 0 && reads_.last_right && *reads_.last_right > last_ && if_seen.wrong > 0;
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

void GlitchRule::conclude(const Ending& /*ending*/, Ledger& ledger) const {
    std::uint64_t total = 0;
    for (const Count& count : counts_) total += count.spikes + count.double_edges;
    if (total == 0) return;
    Finding* const finding = ledger.raise("capture.glitch", early_.empty() ? last_ : early_[0].from);
    finding->to = early_.empty() ? last_ : early_[0].to;
    finding->count = total;
    finding->message = fmt::format("{} {} set aside", counts_text(), total == 1 ? "was" : "were");
    const bool settled = settled_by_reads(if_seen_.reads);
    const bool seen = reads_.wrong > 0 && if_seen_.reads.wrong == 0 && if_seen_.reads.last_right;
    finding->bars_pass = seen || (if_seen_.other_screen && !settled);
    const char* const outcome =
        subject_.bus().has(Pin::sda) ? "an I²C receiver filters spikes, so the result stands"
        : seen                       ? "the display's answers show that it saw them"
        : !if_seen_.other_screen     ? "the screen is the same whether or not the display saw them"
        : settled                    ? "the display's answers show that it did not see them"
                                     : "the display may have seen them too, and then shows the other screen";
    finding->detail = fmt::format("the longest lasted {}; {}",
                                  format_duration(subject_.timebase().duration(longest_)), outcome);
    if (!settled && !subject_.bus().has(Pin::sda)) ledger.blame(Cause::spike_seen);
    // At such a rate the driver's own strobes can look like spikes, so nothing that was measured is sure.
    constexpr Duration usual_strobe = std::chrono::microseconds{2};
    if (subject_.bus().parallel() && subject_.timebase().duration(longest_) > usual_strobe) {
        finding->bars_pass = true;
        finding->fix = "capture again at a higher sample rate, since these may be strobes";
        ledger.blame(Cause::coarse_spikes);
    }
    if (finding->bars_pass) ledger.blame(Cause::spike_changes_screen);
}

}  // namespace lcdscope
