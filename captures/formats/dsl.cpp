// DSView sessions: a zip of `header` and, for each channel, a bit stream in members L-CHANNEL/BLOCK.
#include <fmt/format.h>

#include <bit>
#include <set>

#include "captures/formats/formats.hpp"
#include "captures/formats/session_file.hpp"
#include "captures/stream/merged_reader.hpp"
#include "captures/support/numbers.hpp"

namespace lcdscope {
namespace {

class DslTrack : public ChannelTrack {
public:
    DslTrack(Input input, std::int64_t total) : input_(std::move(input)), total_(total) {}

    std::optional<Change> next() override {
        while (flips_ == 0) {
            if (!load_word()) return std::nullopt;
        }
        const int bit = std::countr_zero(flips_);
        flips_ &= flips_ - 1;
        return Change{word_start_ + bit, level((word_ >> bit & 1) != 0)};
    }

private:
    /// The next 64 samples, the earliest in bit 0.
    bool load_word() {
        const std::string_view bytes = input_.peek(sizeof word_);
        const auto count = std::min<std::int64_t>(static_cast<std::int64_t>(bytes.size()) * 8, total_ - end);
        if (count <= 0) {
            if (end < total_) cut = input_.cut();
            input_.skip(UINT64_MAX);  // The CRC is checked at the member's end.
            progress = 1;
            return false;
        }
        const std::uint64_t word = number_at<std::uint64_t>(bytes, 0);
        const std::uint64_t before = end == 0 ? ~word & 1 : word_ >> 63;
        flips_ = (word ^ (word << 1 | before)) & (~std::uint64_t{0} >> (64 - count));
        if (flips_ != 0) progress = input_.progress();
        word_ = word;
        word_start_ = end;
        end += count;
        input_.consume(bytes.size());
        return true;
    }

    Input input_;
    std::int64_t total_;
    std::uint64_t word_ = 0;
    std::uint64_t flips_ = 0;
    std::int64_t word_start_ = 0;
};

std::set<unsigned> dsl_folders(const Zip& zip) {
    std::set<unsigned> folders;
    for (const ZipMember& member : zip.members()) {
        if (!member.name.starts_with("L-")) continue;
        if (const auto n = whole_number<unsigned>(member.name.substr(2, member.name.find('/') - 2)))
            folders.insert(*n);
    }
    return folders;
}

}  // namespace

std::unique_ptr<Source> open_dsl(Candidate& candidate) {
    const ZipMember* header = candidate.zip->find("header");
    if (header == nullptr) return nullptr;
    const SessionFile session(*candidate.zip, *header);
    if (!session.text("total samples")) return nullptr;
    const std::shared_ptr<const Zip> zip = std::move(candidate.zip);
    if (session.number("device mode").value_or(0) != 0)
        session.fail("this is an analog capture, not a logic one");
    const std::set<unsigned> folders = dsl_folders(*zip);
    if (folders.empty() && zip->find("data") != nullptr) {
        session.fail(
            "this is DSView's first format; save it with a current DSView, or export it as CSV or VCD");
    }
    Tracks tracks{zip, zip->name(), {"DSView session", session.probes(0)}, {}, zip->cut()};
    if (folders.size() != tracks.header.channels.size()) {
        session.fail(fmt::format("it names {} channels, but {} have samples{}", tracks.header.channels.size(),
                                 folders.size(), zip->cut() ? ": " + *zip->cut() : ""));
    }
    const auto total =
        static_cast<Ticks>(std::min<std::uint64_t>(*session.number("total samples"), max_ticks));
    for (const unsigned folder : folders) {
        Input blocks(zip->stream(zip->numbered(fmt::format("L-{}/", folder))), zip->name());
        tracks.tracks.push_back(std::make_unique<DslTrack>(std::move(blocks), total));
    }
    const Timebase timebase = counted_timebase(session.sample_period(), candidate.options);
    return open_merged(std::move(tracks), {timebase.tick, timebase}, candidate.options);
}

}  // namespace lcdscope
