// Under a driver that polls, each character stands alone among strobes with RS low, and the byte just before
// it is the address counter. That gives RS away, and the counting then orders the data lines.

#include "conformance/detect/polled_lines.hpp"

#include <algorithm>
#include <bit>
#include <random>
#include <utility>

#include "conformance/detect/climb.hpp"
#include "conformance/detect/restore.hpp"
#include "decoder/protocol/wake_ups.hpp"

namespace lcdscope {
namespace {

/// Fewer characters than a word has stand alone by chance.
constexpr std::size_t fewest_polled_bytes = 6;
/// For an answer that is one more than the last, and for one with the flag clear.
constexpr Bits next_address_bits = 3;
constexpr Bits ready_bits = 1;
/// For first strobes that are the three wake-ups.
constexpr Bits woken_bits = 8;
/// An analyzer with eight channels has room for six data lines, or five beside a bystander.
constexpr int most_unprobed_lines = 3;
/// Eight data lines and three bystanders.
constexpr std::size_t most_polled_lines = 11;
constexpr int polled_climbs = 6;

/// The strobes of each character, and of the answer before it.
struct PolledBytes {
    std::vector<Word> text;
    std::vector<Word> answers;
};

std::optional<PolledBytes> polled_bytes(std::span<const Word> words, int rs, std::size_t strobes_per_byte) {
    PolledBytes bytes;
    std::size_t runs = 0;
    const auto is_data = [&](std::size_t i) { return (words[i].levels >> rs & 1) != 0; };
    for (std::size_t start = strobes_per_byte; start < words.size(); ++start) {
        if (!is_data(start) || is_data(start - 1)) continue;
        std::size_t end = start;
        while (end < words.size() && is_data(end)) ++end;
        ++runs;
        if (end - start != strobes_per_byte) continue;
        for (std::size_t i = start; i < end; ++i) {
            bytes.text.push_back(words[i]);
            bytes.answers.push_back(words[i - strobes_per_byte]);
        }
    }
    const std::size_t alone = bytes.text.size() / strobes_per_byte;
    return alone >= fewest_polled_bytes && alone * 5 >= runs * 4 ? std::optional(bytes) : std::nullopt;
}

/// Whether some line is high for every answer and low for every character.
bool has_read_line(const PolledBytes& bytes) {
    Levels lines = ~Levels{0};
    for (std::size_t i = 0; i < bytes.text.size(); ++i)
        lines &= bytes.answers[i].levels & ~bytes.text[i].levels;
    return lines != 0;
}

class PolledLines {
public:
    PolledLines(std::span<const Word> words, PolledBytes bytes, Setup setup)
        : first_(words.first(WakeUps::needed)),
          bytes_(std::move(bytes)),
          setup_(std::move(setup)),
          width_(bus_info(setup_.bus).data_lines) {}

    /// The best order of `lines` for the data pins that have none.
    std::optional<Setup> arranged(std::vector<int> lines) {
        for (int bit = 8 - width_; bit < 8; ++bit) {
            if (!setup_.pins.has(data_pin(bit))) open_.push_back(data_pin(bit));
        }
        for (int bit = 0; lines.size() < open_.size(); ++bit) {
            if (bit == most_unprobed_lines || open_[0] != data_pin(bit)) return std::nullopt;
            setup_.missing.push_back(open_[0]);
            open_.erase(open_.begin());
        }
        std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): one answer for one capture.
        std::pair<Bits, PinMap> best{-1e9F, {}};
        for (int start = 0; start < polled_climbs; ++start) {
            const Bits height = climb_lines(lines, open_.size(), [&] { return score(with_lines(lines)); });
            if (height > best.first) best = {height, with_lines(lines)};
            for (std::size_t i = lines.size(); i > 1; --i) std::swap(lines[i - 1], lines[random() % i]);
        }
        Setup setup = setup_;
        setup.pins = best.second;
        setup.missing.insert(setup.missing.begin(), Pin::rw);
        return setup;
    }

private:
    PinMap with_lines(std::span<const int> lines) const {
        PinMap pins = setup_.pins;
        for (std::size_t i = 0; i < open_.size(); ++i) pins.set(open_[i], lines[i]);
        return pins;
    }

    Bits score(const PinMap& pins) const {
        std::vector<Transaction> text = transactions_of(bytes_.text, pins, width_);
        Restorer restorer(setup_.missing, width_);
        restorer.restore(text);
        const auto wakes = [](const Transaction& t) { return t.data == start_nibble::wake_up << 4; };
        const bool woken = std::ranges::all_of(transactions_of(first_, pins, width_), wakes);
        return restorer.score() + counting(transactions_of(bytes_.answers, pins, width_)) +
               (woken ? woken_bits : 0);
    }

    // Without its low lines, the counter is seen to stand for a while and then to take a long step.
    Bits counting(std::span<const Transaction> answers) const {
        const int step = 1 << setup_.missing.size();
        Bits bits = 0;
        int last = -step - 1;
        for (std::size_t i = 0; i < answers.size(); i += 8 / width_) {
            const int answer = width_ == 8 ? answers[i].data : answers[i].data | answers[i + 1].data >> 4;
            if (answer == std::exchange(last, answer) + step) bits += next_address_bits;
            if (answer < opcode::busy_flag) bits += ready_bits;
        }
        return bits;
    }

    std::span<const Word> first_;
    PolledBytes bytes_;
    Setup setup_;
    int width_;
    std::vector<Pin> open_;
};

std::vector<int> channels_in(Levels lines) {
    std::vector<int> channels;
    for (; lines != 0; lines &= lines - 1) channels.push_back(std::countr_zero(lines));
    return channels;
}

}  // namespace

std::vector<Setup> readings_without_rw(std::span<const Word> words, const PinMap& named) {
    Levels varying = 0;
    for (const Word& word : words) varying |= (word.levels ^ words[0].levels) & ~named.mask();
    if (named.has(Pin::rw) || std::cmp_greater(std::popcount(varying), most_polled_lines + 1)) return {};
    std::vector<Setup> readings;
    for (const int rs : channels_in(named.has(Pin::rs) ? named.mask(Pin::rs) : varying)) {
        for (const Bus bus : {Bus::m6800_4, Bus::m6800_8}) {
            std::optional<PolledBytes> bytes = polled_bytes(words, rs, 8 / bus_info(bus).data_lines);
            if (!bytes || has_read_line(*bytes)) continue;
            Setup setup{bus};
            for (const Pin pin : bus_info(bus).required) setup.pins.set(pin, named.bit(pin));
            setup.pins.set(Pin::rs, rs);
            PolledLines search(words, std::move(*bytes), setup);
            if (const std::optional<Setup> found = search.arranged(channels_in(varying & ~(Levels{1} << rs))))
                readings.push_back(*found);
        }
    }
    return readings;
}

}  // namespace lcdscope
