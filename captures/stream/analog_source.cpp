#include "captures/stream/analog_source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "captures/stream/reader.hpp"
#include "captures/stream/resolution.hpp"
#include "captures/stream/trace_survey.hpp"
#include "captures/stream/trace_twins.hpp"
#include "captures/support/error.hpp"

namespace lcdscope {
namespace {

/// A trace that moves less often is a supply or a reset, whose sample period need not be the capture's.
constexpr std::uint64_t signal_swings = 4;

class RescaledVolts : public VoltsStream {
public:
    RescaledVolts(std::unique_ptr<VoltsStream> stream, Rescale rescale, std::string file)
        : stream_(std::move(stream)), rescale_(rescale), file_(std::move(file)) {}

    bool next(VoltsBlock& block) override {
        if (!stream_->next(block)) return false;
        for (Ticks& time : block.times) {
            const std::optional<Ticks> ticks = rescale_.nearest(time);
            if (!ticks) throw Error(file_ + ": a time is beyond the limit of 2^61 ticks");
            time = *ticks;
        }
        return true;
    }
    std::optional<double> progress() const override { return stream_->progress(); }
    std::optional<std::string> cut() const override { return stream_->cut(); }

private:
    std::unique_ptr<VoltsStream> stream_;
    Rescale rescale_;
    std::string file_;
};

OpenVolts in_ticks_of(const Timebase& timebase, const Traces& traces) {
    if (timebase.tick == traces.header.timebase.tick) return traces.open;
    return [open = traces.open, file = traces.file,
            rescale = Rescale(traces.header.timebase.tick, timebase.tick)] {
        return std::make_unique<RescaledVolts>(open(), rescale, file);
    };
}

/// The edges of the channels that are made from traces.
class TraceEdges {
public:
    TraceEdges(const Analog& analog, const TraceSurvey& survey) {
        for (std::size_t n = 0; n < analog.traces.size(); ++n) {
            const Trace& trace = analog.traces[n];
            if (trace.beside_digital) continue;
            const Line line{n, Levels{1} << trace.channel, {trace.shape, survey.first_volts[n]}};
            first_levels_ |= line.comparator.high() ? line.bit : 0;
            if (trace.shape.switches()) lines_.push_back(line);
        }
        levels_ = first_levels_;
        if (!lines_.empty()) stream_ = analog.open();
    }

    Levels first_levels() const { return first_levels_; }
    std::optional<double> progress() const { return stream_ ? stream_->progress() : std::nullopt; }

    /// Valid until the next call; empty at the end.
    std::span<const Edge> next() {
        edges_.clear();
        while (edges_.empty() && stream_ && stream_->next(block_)) {
            for (std::size_t i = 0; i < block_.times.size(); ++i) {
                Levels flipped = 0;
                for (Line& line : lines_)
                    flipped |= line.comparator.flips_at(block_.volts[line.trace][i]) ? line.bit : 0;
                if (flipped != 0) edges_.push_back({block_.times[i], levels_ ^= flipped});
            }
        }
        return edges_;
    }

private:
    struct Line {
        std::size_t trace;
        Levels bit;
        Comparator comparator;
    };

    std::vector<Line> lines_;
    std::unique_ptr<VoltsStream> stream_;
    VoltsBlock block_;
    std::vector<Edge> edges_;
    Levels first_levels_ = 0;
    Levels levels_ = 0;
};

class MixedReader : public Reader {
public:
    MixedReader(std::unique_ptr<Source> digital, Traces traces, Analog analog, const TraceSurvey& survey,
                const ReadOptions& options)
        : Reader(options.count_edges), digital_(std::move(digital)), analog_end_(survey.end) {
        if (digital_) header_ = digital_->header();
        if (!digital_) header_ = {traces.header.format, {}, traces.header.timebase};
        read_first_edges(survey.start);
        const auto twins = find_twins(analog, header_, first_edges_);
        for (std::size_t n = 0; n < twins.size(); ++n) {
            Trace& trace = analog.traces[n];
            trace.beside_digital = twins[n].has_value();
            trace.channel = twins[n] ? *twins[n] : add_channel(traces.header.channels[n], traces.file);
            header_.channels[trace.channel].trace = trace.name;
            if (!twins[n] && trace.shape.swings >= signal_swings)
                signal_step_ = std::max(signal_step_, trace.shape.step);
        }
        if (!options.sample_period)
            coarsen_to(digital_ || signal_step_ > 0 ? signal_step_ : analog.traces[0].shape.step);
        truncated_ = survey.cut;
        trace_edges_.emplace(analog, survey);
        trace_levels_ = trace_edges_->first_levels();
        header_.analog = std::make_shared<const Analog>(std::move(analog));
    }

    std::optional<double> progress() const override {
        return digital_ ? digital_->progress() : trace_edges_->progress();
    }

private:
    void read_first_edges(Ticks analog_start) {
        constexpr std::size_t enough_to_compare = 16384;
        for (bool more = digital_ != nullptr; more && first_edges_.size() < enough_to_compare;) {
            const std::span<const Edge> edges = digital_->next();
            first_edges_.insert(first_edges_.end(), edges.begin(), edges.end());
            more = !edges.empty();
        }
        if (first_edges_.empty()) first_edges_.push_back({analog_start});
        digital_ahead_ = first_edges_;
    }

    std::size_t add_channel(Channel channel, const std::string& file) {
        std::vector<Channel>& channels = header_.channels;
        if (channels.size() == max_stream_channels)
            throw Error(
                fmt::format("{}: it has more than the limit of {} channels", file, max_stream_channels));
        while (std::ranges::count(channels, channel.index, &Channel::index) > 0) ++channel.index;
        channels.push_back(std::move(channel));
        return channels.size() - 1;
    }

    void coarsen_to(Ticks step) {
        Timebase& timebase = header_.timebase;
        if (!timebase.known || step <= Rescale(timebase.period, timebase.tick).nearest(1).value_or(max_ticks))
            return;
        const std::int64_t common = std::gcd(step, timebase.tick.den);
        const Int128 num = Int128{step / common} * timebase.tick.num;
        timebase.period = {static_cast<std::int64_t>(std::min<Int128>(num, max_ticks)),
                           timebase.tick.den / common};
        timebase.why = "the spacing of its analog samples";
    }

    bool read_more() override {
        while (!full()) {
            if (digital_ahead_.empty() && digital_ && !digital_ended_)
                digital_ended_ = (digital_ahead_ = digital_->next()).empty();
            if (traces_ahead_.empty() && !traces_ended_)
                traces_ended_ = (traces_ahead_ = trace_edges_->next()).empty();
            if (digital_ahead_.empty() && traces_ahead_.empty()) return finish();
            if (digital_ahead_.empty() ||
                (!traces_ahead_.empty() && traces_ahead_[0].time < digital_ahead_[0].time)) {
                trace_levels_ = traces_ahead_[0].high;
                if (now_) now_->time = traces_ahead_[0].time;
                traces_ahead_ = traces_ahead_.subspan(1);
            } else {
                now_ = digital_ahead_[0];
                digital_ahead_ = digital_ahead_.subspan(1);
            }
            if (now_) add(now_->time, now_->high | trace_levels_, now_->undefined);
        }
        return true;
    }

    bool finish() {
        end_ = digital_ ? digital_->end() : analog_end_;
        if (digital_ && digital_->truncated()) truncated_ = digital_->truncated();
        constexpr Ticks samples_of_slack = 16;
        if (!truncated_ && signal_step_ > 0 && (end_ - analog_end_) / samples_of_slack > signal_step_) {
            truncated_ = fmt::format("its analog channels end at {}, before the digital ones",
                                     format_time(header_.timebase.seconds(analog_end_)));
        }
        return false;
    }

    std::unique_ptr<Source> digital_;
    Ticks analog_end_;
    /// The longest step of the traces that make a busy channel; 0 without any.
    Ticks signal_step_ = 0;
    std::optional<TraceEdges> trace_edges_;
    std::vector<Edge> first_edges_;
    std::span<const Edge> digital_ahead_;
    std::span<const Edge> traces_ahead_;
    bool digital_ended_ = false;
    bool traces_ended_ = false;
    /// The digital channels' levels, once they have begun.
    std::optional<Edge> now_;
    Levels trace_levels_ = 0;
};

}  // namespace

std::unique_ptr<Source> with_traces(std::unique_ptr<Source> digital, Traces traces,
                                    const ReadOptions& options) {
    if (!traces.open) return digital;
    Analog analog{{}, in_ticks_of((digital ? digital->header() : traces.header).timebase, traces)};
    const TraceSurvey survey = survey_traces(*analog.open());
    if (survey.shapes.empty() && digital) return digital;
    if (survey.shapes.empty())
        throw Error(fmt::format("{}: {}", traces.file, survey.cut.value_or("it holds no samples")));
    for (std::size_t n = 0; n < survey.shapes.size(); ++n)
        analog.traces.push_back({.name = traces.header.channels[n].name, .shape = survey.shapes[n]});
    return std::make_unique<MixedReader>(std::move(digital), std::move(traces), std::move(analog), survey,
                                         options);
}

}  // namespace lcdscope
