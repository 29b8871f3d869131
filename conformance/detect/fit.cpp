#include "conformance/detect/fit.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "conformance/controllers/family.hpp"
#include "conformance/detect/restore.hpp"
#include "conformance/detect/search.hpp"
#include "decoder/buses/bus.hpp"

namespace lcdscope {

bool Hints::allows(Bus candidate) const {
    if (bus) return candidate == *bus || descriptor_of(candidate).kind_of == bus;
    const BusInfo& info = bus_info(candidate);
    if ((wiring && !info.backpack) || (address && !info.has(Pin::sda))) return false;
    return std::ranges::all_of(all_pins(), [&](Pin pin) {
        const bool idle_low_line = info.parallel() && pin >= Pin::d0 && pin <= Pin::d3;
        return !pins.has(pin) || info.has(pin) || idle_low_line;
    });
}

bool Hints::wants(Pin pin) const { return !pins.has(pin) && std::ranges::count(absent, pin) == 0; }

Excerpt::Excerpt(std::span<const Edge> stretch, std::size_t channel_count, const Timebase& time)
    : edges(stretch), channels(static_cast<int>(channel_count)), timebase(time) {
    for (std::size_t i = 1; i < edges.size(); ++i) count_lines(edges[i].high ^ edges[i - 1].high, changes);
}

std::vector<int> Excerpt::busiest(std::size_t most, Levels taken, int given) const {
    if (given >= 0) return {given};
    std::vector<int> moving;
    for (int channel = 0; channel < channels; ++channel) {
        if (changes[channel] > 0 && (taken >> channel & 1) == 0) moving.push_back(channel);
    }
    std::ranges::stable_sort(moving, std::greater{}, [&](int channel) { return changes[channel]; });
    moving.resize(std::min(moving.size(), most));
    return moving;
}

Fit fit_of(const Setup& setup, const Plausibility& plausibility, std::size_t transactions) {
    return {.setup = setup,
            .score = plausibility.score() + plausibility.counting(),
            .events = plausibility.events(),
            .fingerprint = plausibility.fingerprint(),
            .family = plausibility.family(),
            .transactions = transactions,
            .structure = plausibility.structure(),
            .speaker = plausibility.speaker(),
            .starts_display = plausibility.starts_display()};
}

void claim_by_bus(Fit& fit) {
    const FamilyInfo& spoken = family_info(fit.speaker);
    const bool plain_start_up = fit.starts_display && spoken.claims == nullptr;
    // Of the bus's families, one that can be at the address comes first, and then the one that the traffic
    // shows.
    const auto rank = [&](const FamilyInfo* family) {
        return std::tuple(family->owns(fit.setup.bus), family->may_be_at(fit.setup.address),
                          family == &spoken, plain_start_up || !family->known_by_plain_start_up);
    };
    const FamilyInfo& best = **std::ranges::max_element(all_families(), {}, rank);
    if (best.owns(fit.setup.bus)) fit.speaker = best.family;
    fit.family = dialect_of(fit.speaker);
}

void Ranking::add(const Fit& fit) {
    const auto twin = std::ranges::find_if(fits_, [&](const Fit& other) {
        return other.fingerprint == fit.fingerprint && other.setup.address == fit.setup.address;
    });
    if (twin != fits_.end()) {
        if (twin->score >= fit.score) return;
        fits_.erase(twin);
    }
    fits_.insert(std::ranges::upper_bound(fits_, fit.score, std::greater{}, &Fit::score), fit);
    if (fits_.size() > most_) fits_.pop_back();
}

void Ranking::add(const Ranking& other) {
    for (const Fit& fit : other.fits_) add(fit);
}

void Sampler::on_transaction(const Transaction& transaction) {
    if (full() || transaction.chip != 0) return;
    const std::size_t count = transactions.size();
    const auto same = [&](const Transaction& t) {
        return t.data == transaction.data && t.rs == transaction.rs && t.read == transaction.read;
    };
    repeats_ = count >= 2 && same(transactions[count - 2]) ? repeats_ + 1 : 0;
    if (repeats_ > most_repeats) {
        transactions.pop_back();
        skipped_ = transaction.latch - transactions.back().latch;
        repeats_ -= 2;
        return;
    }
    transactions.push_back(transaction);
    transactions.back().latch -= skipped_;
}

void Sampler::on_incident(const Incident& incident) {
    if (incident.kind == Incident::Kind::framing && !full()) ++malformed;
}

void Sampler::run(EdgeSink& decoder, std::span<const Edge> edges) const {
    constexpr std::size_t batch = 1024;
    for (std::size_t at = 0; at < edges.size() && !full() && std::cmp_less(malformed, most); at += batch) {
        decoder.feed(edges.subspan(at, std::min(batch, edges.size() - at)));
    }
    decoder.flush();
}

Sampler sample_of(const Setup& setup, const Excerpt& excerpt) {
    Sampler sampler;
    sampler.run(*make_bus_decoder(setup, excerpt.timebase, sampler), excerpt.edges);
    if (!setup.missing.empty()) {
        Restorer(setup.missing, bus_info(setup.bus).data_lines).restore(sampler.transactions);
        for (Transaction& t : sampler.transactions)
            t.known = bus_info(setup.bus).data_lines == 4 ? 0xF0 : 0xFF;
    }
    return sampler;
}

Fit evaluate(const Setup& setup, const Excerpt& excerpt, Dialect dialect) {
    const Sampler sampler = sample_of(setup, excerpt);
    Fit fit = fit_of(setup, assess(sampler.transactions, dialect, bus_info(setup.bus).data_lines),
                     sampler.transactions.size());
    // A noisy capture of a real display has many broken frames too.
    constexpr int most_malformed = 40;
    fit.score -= static_cast<Bits>(std::min(sampler.malformed, most_malformed));
    // Of two buses with one framing, it is the one whose family the traffic shows.
    const FamilyInfo& spoken = family_info(fit.speaker);
    const std::optional<Bus> twin = descriptor_of(setup.bus).kind_of;
    if (twin && spoken.claims != nullptr && spoken.owns(*twin)) fit.score -= 1;
    if (!bus_info(setup.bus).parallel()) claim_by_bus(fit);
    return fit;
}

}  // namespace lcdscope
