#include <algorithm>
#include <utility>

#include "conformance/controllers/family.hpp"
#include "conformance/detect/search.hpp"
#include "conformance/detect/shifted_address.hpp"
#include "decoder/buses/bus.hpp"

namespace lcdscope {
namespace {

/// SCL and SDA are among the busiest lines, even beside a second serial bus.
constexpr std::size_t most_i2c_lines = 5;
constexpr std::uint8_t address_count = 128;

struct AddressUse {
    int frames = 0;
    int acknowledged = 0;
    int writes = 0;  ///< Frames that wrote at least one byte.
                     /// Those that only one expander's drivers make, and that expander.
    int own_writes = 0;
    const BusDescriptor* owner = nullptr;
    /// Bytes read, and those that were the register number just written, which only a chip without registers
    /// gives back every time.
    int reads = 0;
    int echoes = 0;
    std::optional<std::uint8_t> last_written;
    /// The first bytes that were written although nothing answered, as an expander's outputs.
    std::vector<Edge> unheard;
};

struct I2cSurvey {
    std::array<AddressUse, address_count> addresses;
    int whole = 0;
    int broken = 0;

    /// Any other pair of lines gives far more broken frames than whole ones.
    bool is_i2c() const { return whole > 0 && broken <= 2 + whole / 3; }
};

class I2cSurveyor final : public I2cListener {
public:
    explicit I2cSurveyor(I2cSurvey& survey) : survey_(survey) {}

    bool on_address(const I2cByte& byte) override {
        use_ = &survey_.addresses[byte.value >> 1];
        ++use_->frames;
        use_->acknowledged += byte.ack ? 1 : 0;
        reading_ = (byte.value & 1) != 0;
        first_write_ = !reading_;
        return false;
    }

    void on_data(const I2cByte& byte) override {
        constexpr std::size_t most_unheard = 3 * Sampler::most;
        if (use_ == nullptr) return;
        if (reading_) {
            ++use_->reads;
            use_->echoes += use_->last_written == byte.value ? 1 : 0;
            return;
        }
        use_->last_written = byte.value;
        if (use_->acknowledged == 0 && use_->unheard.size() < most_unheard)
            use_->unheard.push_back({byte.ack_clock, byte.value});
        if (!std::exchange(first_write_, false)) return;
        ++use_->writes;
        for (const BusDescriptor* bus : bus_descriptors()) {
            if (bus->is_own_write == nullptr || !bus->is_own_write(byte.value)) continue;
            ++use_->own_writes;
            use_->owner = bus;
        }
    }

    void on_end(Ticks /*begun*/, Ticks /*time*/, int loose_bits, unsigned /*bits*/) override {
        ++(std::exchange(use_, nullptr) != nullptr && loose_bits == 0 ? survey_.whole : survey_.broken);
    }

private:
    I2cSurvey& survey_;
    AddressUse* use_ = nullptr;
    bool first_write_ = false;
    bool reading_ = false;
};

I2cSurvey survey_i2c(const Excerpt& excerpt, const PinMap& pins) {
    I2cSurvey survey;
    Sampler unused;
    I2cDecoder decoder(pins, std::make_unique<I2cSurveyor>(survey), unused, bridged_lead(excerpt.timebase));
    constexpr std::size_t batch = 512;
    // Broken frames ahead of whole ones by this many: no I²C, however noisy.
    constexpr int hopeless = 32;
    for (std::size_t at = 0; at < excerpt.edges.size() && survey.broken < hopeless + survey.whole;
         at += batch) {
        decoder.feed(excerpt.edges.subspan(at, std::min(batch, excerpt.edges.size() - at)));
    }
    decoder.flush();
    return survey;
}

/// The buses on I²C that the hints allow at this address.
std::vector<const BusDescriptor*> buses_at(int address, const Hints& hints) {
    std::vector<const BusDescriptor*> buses;
    for (const BusDescriptor* bus : bus_descriptors()) {
        const bool there = hints.address ? address == *hints.address : bus->may_be_at(address);
        if (bus->link == Link::i2c && there && hints.allows(bus->info.bus)) buses.push_back(bus);
    }
    return buses;
}

/// The expander that the driver was written for: one whose own writes it makes, else the one without
/// registers.
Bus spoken_expander(const AddressUse& use) {
    if (use.own_writes * 2 > use.writes) return use.owner->info.bus;
    const auto plain = [](const BusDescriptor* bus) {
        return bus->link == Link::i2c && bus->info.backpack && bus->is_own_write == nullptr;
    };
    return (*std::ranges::find_if(bus_descriptors(), plain))->info.bus;
}

Setup with_usual_wiring(Setup link, const Hints& hints) {
    if (bus_info(link.bus).backpack) {
        link.wiring = hints.wiring.value_or(usual_wiring(link.bus));
        link.wiring->chip = link.bus;
    }
    return link;
}

/// The traffic tells which expander the driver was written for; the user or the address, which is there.
void search_expander(Setup link, const AddressUse& use, const Excerpt& excerpt, const Hints& hints,
                     Ranking& ranking) {
    std::vector<const BusDescriptor*> possible = buses_at(*link.address, hints);
    std::erase_if(possible, [](const BusDescriptor* bus) { return !bus->info.backpack; });
    constexpr int fewest_echoes = 3;
    if (use.echoes >= fewest_echoes && use.echoes == use.reads && possible.size() > 1)
        std::erase_if(possible, [](const BusDescriptor* bus) { return bus->is_own_write != nullptr; });
    if (possible.empty()) return;
    link.bus = spoken_expander(use);
    if (std::ranges::count(possible, &descriptor_of(link.bus)) > 0)
        return ranking.add(search_wiring(link, excerpt, hints));

    Fit fit = *search_wiring(link, excerpt, {.dialect = hints.dialect}).best();
    if (fit.plausible()) fit.meant = fit.setup;
    link.bus = possible[0]->info.bus;
    fit.setup = with_usual_wiring(link, hints);
    ranking.add(fit);
}

/// Whether the bytes would drive a display through one of the known boards.
bool carries_display_traffic(std::span<const Edge> outputs, const Excerpt& excerpt, const Hints& hints) {
    const Excerpt port(outputs, 8, excerpt.timebase);
    return std::ranges::any_of(known_wirings(), [&](const Wiring& wiring) {
        const Fit fit = evaluate({Bus::m6800_4, wiring.outputs}, port, hints.scoring_dialect());
        return fit.plausible() && shows_a_display(fit, port);
    });
}

/// An address that nobody answers is the display's if the host keeps at it, as a scan does not.
std::optional<Fit> unanswered_display(const I2cSurvey& survey, const PinMap& pins, const Excerpt& excerpt,
                                      const Hints& hints) {
    std::array<int, address_count> attempts{};
    std::ranges::transform(survey.addresses, attempts.begin(),
                           [](const AddressUse& use) { return use.acknowledged == 0 ? use.frames : 0; });
    const int address = hints.address.value_or(std::ranges::max_element(attempts) - attempts.begin());
    const int most = std::exchange(attempts[address], 0);
    const bool told = hints.address || hints.pins.has(Pin::sda);
    // Beside other devices' traffic, a few attempts are a probe for an optional part. A start-up takes more.
    constexpr int start_up_frames = 6;
    const bool others = std::ranges::any_of(
        survey.addresses, [](const AddressUse& use) { return use.acknowledged > 0 && use.writes > 0; });
    const int fewest = hints.address ? 1 : others ? start_up_frames : told ? 1 : 2;
    if (most < fewest || (!hints.address && most <= 2 * std::ranges::max(attempts))) return std::nullopt;
    std::vector<const BusDescriptor*> buses = buses_at(address, hints);
    if (buses.empty() && most >= start_up_frames) {
        if (const std::optional<int> meant = unshifted_address(address)) buses = buses_at(*meant, hints);
    }
    if (buses.empty() && carries_display_traffic(survey.addresses[address].unheard, excerpt, hints))
        buses = buses_at(descriptor_of(Bus::pcf8574).usual_address, hints);
    std::stable_partition(buses.begin(), buses.end(), [&](const BusDescriptor* bus) {
        return hints.family && family_info(*hints.family).owns(bus->info.bus) && bus->may_be_at(address);
    });
    for (const BusDescriptor* bus : buses) {
        const bool other_family = hints.family && !family_info(*hints.family).owns(bus->info.bus);
        if (!bus->info.backpack && (other_family || !(hints.bus || bus->may_be_at(address)))) continue;
        Fit fit{with_usual_wiring({bus->info.bus, pins, static_cast<std::uint8_t>(address)}, hints),
                Fit::least_plausible};
        claim_by_bus(fit);
        return fit;
    }
    return std::nullopt;
}

void search_addresses(const PinMap& pins, const Excerpt& excerpt, const Hints& hints, Ranking& ranking) {
    const I2cSurvey survey = survey_i2c(excerpt, pins);
    if (!survey.is_i2c() && !(hints.pins.has(Pin::scl) && hints.pins.has(Pin::sda))) return;
    for (std::uint8_t address = 0; address < address_count; ++address) {
        const AddressUse& use = survey.addresses[address];
        if (use.writes == 0) continue;
        for (const BusDescriptor* bus : buses_at(address, hints)) {
            if (bus->info.backpack) continue;
            Fit fit = evaluate({bus->info.bus, pins, address}, excerpt, hints.scoring_dialect());
            // Where the traffic leaves two buses level, the module decides, and then the address.
            const bool other_family = hints.family && !family_info(*hints.family).owns(bus->info.bus);
            fit.score -= (other_family ? 0.5F : 0) + (bus->may_be_at(address) ? 0 : 0.25F);
            ranking.add(fit);
        }
        if (use.acknowledged > 0)
            search_expander({.pins = pins, .address = address}, use, excerpt, hints, ranking);
    }
    if (ranking.best() != nullptr && ranking.best()->plausible()) return;
    if (const auto fit = unanswered_display(survey, pins, excerpt, hints)) ranking.add(*fit);
}

}  // namespace

Ranking search_i2c(const Excerpt& excerpt, const Hints& hints) {
    Ranking ranking;
    const auto allowed = [&](const BusDescriptor* bus) {
        return bus->link == Link::i2c && hints.allows(bus->info.bus);
    };
    if (std::ranges::none_of(bus_descriptors(), allowed)) return ranking;
    for (const int scl : excerpt.busiest(most_i2c_lines, hints.pins.mask(), hints.pins.bit(Pin::scl))) {
        PinMap pins = hints.pins;
        pins.set(Pin::scl, scl);
        for (const int sda : excerpt.busiest(most_i2c_lines, pins.mask(), hints.pins.bit(Pin::sda))) {
            pins.set(Pin::sda, sda);
            if (!ranking.convincing()) search_addresses(pins, excerpt, hints, ranking);
        }
    }
    return ranking;
}

std::vector<std::uint8_t> i2c_addresses(const Excerpt& excerpt, int scl, int sda) {
    const I2cSurvey survey = survey_i2c(excerpt, {{Pin::scl, scl}, {Pin::sda, sda}});
    std::vector<std::uint8_t> addresses;
    for (std::uint8_t address = 0; survey.is_i2c() && address < address_count; ++address) {
        if (survey.addresses[address].acknowledged > 0) addresses.push_back(address);
    }
    return addresses;
}

}  // namespace lcdscope
