#include "conformance/bench/bench.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace lcdscope {
namespace {

/// Counts one more occurrence. Returns the finding to fill in if it is the first.
Finding* occurs(std::optional<Finding>& finding, std::string_view rule, Duration from, Duration now) {
    if (finding) {
        ++finding->count;
        finding->last = now.count();
        return nullptr;
    }
    const RuleInfo& info = rule_info(rule);
    finding = {.rule = std::string(rule),
               .severity = info.severity,
               .time = now.count(),
               .from = from.count(),
               .to = now.count(),
               .fix = std::string(info.fix)};
    return &*finding;
}

}  // namespace

Bench::Bench(const Attachment& attachment, Direction direction, HostLines host,
             std::function<void(const Edge&)> on_edge)
    : attachment_(attachment),
      pins_(attachment_.setup.pins),
      direction_(direction),
      on_edge_(std::move(on_edge)),
      controller_(attachment),
      decoder_(make_bus_decoder(attachment.setup, {{1, Duration::period::den}}, controller_)),
      host_(host) {
    if (attachment.setup.address)
        i2c_.add(*attachment.setup.address, make_display_chip(attachment.setup, controller_));
    publish({});
}

Levels Bench::data_levels(std::uint8_t byte) const {
    Levels levels = 0;
    for (int bit = 0; bit < 8; ++bit) levels |= (byte >> bit & 1) != 0 ? pins_.mask(data_pin(bit)) : 0;
    return levels;
}

Duration Bench::limit(Quantity quantity) const {
    const auto& tables = timing_table(*attachment_.profile, attachment_.timing).interfaces;
    const auto interface = static_cast<std::size_t>(bus_info(attachment_.setup.bus).interface);
    const std::optional<Limit>& stated = tables[interface][static_cast<std::size_t>(quantity)];
    return std::max<Duration>(stated ? stated->value : Duration{}, std::chrono::nanoseconds{1});
}

void Bench::set(Duration now, HostLines host) {
    advance(now);
    host_ = host;
    const std::uint64_t before = controller_.transactions();
    const Levels floating = lines_.undefined;
    publish(now);
    if (!bus_info(attachment_.setup.bus).parallel()) return;
    if (controller_.transactions() > before && !read_) note_undriven(now, floating);
    follow_read(now);
}

void Bench::advance(Duration now) {
    if (!read_ || (read_->answer && !read_->end)) return;
    const Duration due =
        read_->end ? *read_->end + limit(Quantity::read_hold) : read_->start + limit(Quantity::read_delay);
    if (due > now) return;
    if (read_->end) {
        read_.reset();
    } else {
        read_->answer = controller_.answer(read_->chip, read_->rs, read_->start);
    }
    publish(due);
}

Levels Bench::sample(Duration now, Levels mask) {
    advance(now);
    const Levels data = mask & data_levels(0xFF);
    if (!read_ || read_->end || data == 0) return lines_.high & mask;
    if (!read_->answer) {
        if (read_->seen_early == 0) read_->first_look = now;
        read_->seen_early |= data;
        return lines_.high & mask;
    }
    // An MCU reads a whole port, perhaps for another pin's sake, so there a second look makes up for the
    // first.
    if (direction_ == Direction::known) read_->seen_early &= ~data;
    // The busy flag falls while the strobe lasts.
    if (!read_->rs) {
        read_->answer = controller_.answer(read_->chip, false, now);
        publish(now);
    }
    return lines_.high & mask;
}

void Bench::publish(Duration now) {
    Edge edge{now.count(), host_.high, ~(host_.high | host_.driven) & pins_.mask()};
    if (pins_.has(Pin::sda)) {
        // The bus has its own pull-ups.
        const Levels scl = pins_.mask(Pin::scl);
        const Levels sda = pins_.mask(Pin::sda);
        edge.high |= edge.undefined & (scl | sda);
        edge.undefined &= ~(scl | sda);
        if (!i2c_.on_lines(now, (edge.high & scl) != 0, (edge.high & sda) != 0)) edge.high &= ~sda;
    }
    if (read_ && read_->answer) {
        const Levels data = data_levels(0xFF);
        const Levels answer = data_levels(*read_->answer);
        const Levels both = direction_ == Direction::known ? host_.driven & data : 0;
        const Levels opposed = both & (host_.high ^ answer);
        edge.high = ((edge.high & ~data) | answer) & ~opposed;
        edge.undefined = (edge.undefined & ~data) | opposed;
        if (both != 0 && !std::exchange(read_->contended, true)) note_contention(now, both);
    }
    lines_ = edge;
    on_edge_(edge);
    decoder_->feed({&edge, 1});
}

void Bench::follow_read(Duration now) {
    const auto high = [&](Pin pin) { return (host_.high & pins_.mask(pin)) != 0; };
    const auto low = [&](Pin pin) { return (host_.driven & ~host_.high & pins_.mask(pin)) != 0; };
    const bool strobe = pins_.has(Pin::wr) ? low(Pin::rd) : high(Pin::rw) && (high(Pin::e) || high(Pin::e2));
    const bool active = strobe && !high(Pin::cs);
    if (active == (read_ && !read_->end)) return;
    if (active) {
        read_ = {now, static_cast<std::uint8_t>(high(Pin::e2) ? 1 : 0), high(Pin::rs)};
        return;
    }
    read_->end = now;
    if (read_->seen_early != 0) note_early_look(*read_);
}

std::string Bench::pin_names(Levels lines) const {
    std::vector<std::string> names;
    for (const Pin pin : all_pins()) {
        if ((lines & pins_.mask(pin)) != 0) names.emplace_back(pin_name(pin));
    }
    return fmt::to_string(fmt::join(names, ", "));
}

void Bench::note_early_look(const Read& read) {
    Finding* const finding = occurs(early_look_, "timing.read-delay", read.start, read.first_look);
    if (finding == nullptr) return;
    const std::string delay = format_duration(limit(Quantity::read_delay));
    finding->message = "the data lines are read before the display drives them";
    finding->detail = fmt::format("it was {} into the strobe; the data can take {}",
                                  format_duration(read.first_look - read.start), delay);
    finding->source = attachment_.profile->datasheet;
    finding->fix = fmt::format("wait {} from the start of the strobe before reading", delay);
}

void Bench::note_contention(Duration now, Levels lines) {
    // It is the instruction that starts the strobe which is at fault, unless a later one drives the lines.
    const bool from_start = now <= read_->start + limit(Quantity::read_delay);
    const Duration when = from_start ? read_->start : now;
    Finding* const finding = occurs(contention_, "protocol.contention", when, when);
    if (finding == nullptr) return;
    finding->message = "the MCU and the display drive the data lines at once";
    finding->detail = fmt::format("the MCU has {} as outputs during a read", pin_names(lines));
    finding->source = attachment_.profile->datasheet;
}

void Bench::note_undriven(Duration now, Levels floating) {
    const Transaction& t = controller_.latest();
    floating &= pins_.mask(Pin::rs) | pins_.mask(Pin::rw) | (t.read ? 0 : data_levels(0xFF));
    // A strobe that ends the floating of its own line is part of starting up.
    if (floating == 0 || Duration{t.start} == Duration{} || (t.partial && t.known == 0)) return;
    Finding* const finding = occurs(undriven_, "protocol.undriven", now, now);
    if (finding == nullptr) return;
    finding->message = "the display takes lines that nobody drives";
    finding->detail = fmt::format("the MCU has {} as inputs when the strobe ends", pin_names(floating));
    finding->source = attachment_.profile->datasheet;
}

std::vector<Finding> Bench::findings() const {
    std::vector<Finding> found;
    for (const std::optional<Finding>* finding : {&early_look_, &contention_, &undriven_}) {
        if (*finding) found.push_back(**finding);
    }
    return found;
}

}  // namespace lcdscope
