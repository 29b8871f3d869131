#include <algorithm>
#include <utility>

#include "conformance/detect/search.hpp"
#include "decoder/buses/i2c.hpp"

namespace lcdscope {
namespace {

constexpr std::size_t most_i2c_lines = 5;
constexpr std::uint8_t address_count = 128;

struct AddressUse {
    int frames = 0;
    int acknowledged = 0;
    int writes = 0;       ///< Frames that wrote at least one byte.
    int port_writes = 0;  ///< Those that began with the MCP23008's GPIO or OLAT register.
};

struct I2cSurvey {
    std::array<AddressUse, address_count> addresses;
    int whole = 0;
    int broken = 0;

    bool is_i2c() const { return whole > 0 && broken <= 2 + whole / 3; }
};

class I2cSurveyor final : public I2cListener {
public:
    explicit I2cSurveyor(I2cSurvey& survey) : survey_(survey) {}

    bool on_address(const I2cByte& byte) override {
        use_ = &survey_.addresses[byte.value >> 1];
        ++use_->frames;
        use_->acknowledged += byte.ack ? 1 : 0;
        first_write_ = (byte.value & 1) == 0;
        return false;
    }

    void on_data(const I2cByte& byte) override {
        if (!std::exchange(first_write_, false)) return;
        ++use_->writes;
        use_->port_writes += byte.value == 0x09 || byte.value == 0x0A ? 1 : 0;
    }

    void on_end(Ticks /*time*/, int loose_bits, unsigned /*bits*/) override {
        ++(std::exchange(use_, nullptr) != nullptr && loose_bits == 0 ? survey_.whole : survey_.broken);
    }

private:
    I2cSurvey& survey_;
    AddressUse* use_ = nullptr;
    bool first_write_ = false;
};

I2cSurvey survey_i2c(const Excerpt& excerpt, const PinMap& pins) {
    I2cSurvey survey;
    Sampler unused;
    I2cDecoder decoder(pins, std::make_unique<I2cSurveyor>(survey), unused);
    constexpr std::size_t batch = 512;
    for (std::size_t at = 0; at < excerpt.edges.size() && survey.broken < 32 + survey.whole; at += batch) {
        decoder.feed(excerpt.edges.subspan(at, std::min(batch, excerpt.edges.size() - at)));
    }
    return survey;
}

bool may_have_address(Bus bus, int address, const Hints& hints) {
    if (hints.address) return address == *hints.address;
    if (bus == Bus::ssd1311_i2c) return address == 0x3C || address == 0x3D;
    return address >> 3 == 0x20 >> 3 || (bus == Bus::pcf8574 && address >> 3 == 0x38 >> 3);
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
    const Bus spoken = use.port_writes * 2 > use.writes ? Bus::mcp23008 : Bus::pcf8574;
    const Bus other = spoken == Bus::pcf8574 ? Bus::mcp23008 : Bus::pcf8574;
    const auto possible = [&](Bus bus) {
        return hints.allows(bus) && may_have_address(bus, *link.address, hints);
    };
    link.bus = spoken;
    if (possible(spoken)) return ranking.add(search_wiring(link, excerpt, hints));
    if (!possible(other)) return;
    Fit fit = *search_wiring(link, excerpt, {.dialect = hints.dialect}).best();
    if (fit.plausible()) fit.meant = fit.setup;
    link.bus = other;
    fit.setup = with_usual_wiring(link, hints);
    ranking.add(fit);
}

/// An address that nobody answers is the display's if the host keeps at it, as a scan does not.
std::optional<Fit> unanswered_display(const I2cSurvey& survey, const PinMap& pins, const Hints& hints) {
    std::array<int, address_count> attempts{};
    std::ranges::transform(survey.addresses, attempts.begin(),
                           [](const AddressUse& use) { return use.acknowledged == 0 ? use.frames : 0; });
    const int address = hints.address.value_or(std::ranges::max_element(attempts) - attempts.begin());
    const int most = std::exchange(attempts[address], 0);
    const bool told = hints.address || hints.pins.has(Pin::sda);
    if (most < (told ? 1 : 2) || (!hints.address && most <= 2 * std::ranges::max(attempts)))
        return std::nullopt;
    for (const Bus bus : {Bus::ssd1311_i2c, Bus::pcf8574, Bus::mcp23008}) {
        const bool other_family =
            bus == Bus::ssd1311_i2c && hints.dialect && hints.dialect != Dialect::solomon;
        if (!hints.allows(bus) || other_family || !may_have_address(bus, address, hints)) continue;
        if (bus == Bus::ssd1311_i2c && !hints.bus && address >> 1 != 0x3C >> 1) continue;
        Fit fit{with_usual_wiring({bus, pins, static_cast<std::uint8_t>(address)}, hints),
                Fit::least_plausible};
        fit.family = bus == Bus::ssd1311_i2c ? Dialect::solomon : Dialect::hitachi;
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
        const Setup link{Bus::ssd1311_i2c, pins, address};
        if (hints.allows(link.bus) && may_have_address(link.bus, address, hints)) {
            ranking.add(evaluate(link, excerpt, Dialect::solomon));
        }
        if (use.acknowledged > 0) search_expander(link, use, excerpt, hints, ranking);
    }
    if (ranking.best() != nullptr && ranking.best()->plausible()) return;
    if (const auto fit = unanswered_display(survey, pins, hints)) ranking.add(*fit);
}

}  // namespace

Ranking search_i2c(const Excerpt& excerpt, const Hints& hints) {
    Ranking ranking;
    if (!hints.allows(Bus::ssd1311_i2c) && !hints.allows(Bus::pcf8574) && !hints.allows(Bus::mcp23008))
        return ranking;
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
