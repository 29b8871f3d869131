// sigrok session files: a zip of `version`, `metadata` and the samples, whole or in numbered chunks.
#include <fmt/format.h>

#include "captures/formats/formats.hpp"
#include "captures/formats/session_file.hpp"
#include "captures/stream/analog_source.hpp"
#include "captures/stream/resolution.hpp"
#include "captures/stream/zip_blocks.hpp"
#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

std::string sr_version(const Zip& zip) {
    const ZipMember* member = zip.find("version");
    if (member == nullptr)
        throw Error(fmt::format("{}: the sigrok session has no member 'version'", zip.name()));
    std::string version(trim(zip.metadata(*member)));
    if (version != "1" && version != "2") {
        zip.fail(*member, fmt::format("version {} is not one that lcdscope reads (1 and 2); export it as VCD",
                                      excerpt(version)));
    }
    return version;
}

std::vector<const ZipMember*> sr_sample_members(const Zip& zip, const SessionFile& session) {
    const std::string name = session.text("capturefile").value_or("logic-1");
    std::vector<const ZipMember*> members = zip.numbered(name + "-");
    if (const ZipMember* whole = zip.find(name)) members = {whole};
    if (members.empty()) {
        throw Error(fmt::format("{}: it holds no samples: {}", zip.name(),
                                zip.cut().value_or(fmt::format("member {} is missing", excerpt(name)))));
    }
    return members;
}

/// Each analog channel is numbered members of 32-bit floats, at the rate of the logic samples.
class SrVolts : public VoltsStream {
public:
    SrVolts(std::shared_ptr<const Zip> zip, const std::vector<Channel>& channels) : zip_(std::move(zip)) {
        for (const Channel& channel : channels)
            inputs_.emplace_back(zip_->stream(members(*zip_, channel)), zip_->name());
    }

    static std::vector<const ZipMember*> members(const Zip& zip, const Channel& channel) {
        const std::string name = fmt::format("analog-1-{}", channel.index + 1);
        if (const ZipMember* whole = zip.find(name)) return {whole};
        return zip.numbered(name + "-");
    }

    bool next(VoltsBlock& block) override {
        block.times.resize(take_floats(inputs_, VoltsBlock::most_samples, block));
        for (Ticks& time : block.times) time = samples_++;
        return !block.times.empty();
    }
    std::optional<double> progress() const override { return inputs_[0].progress(); }
    std::optional<std::string> cut() const override { return zip_->cut(); }

private:
    std::shared_ptr<const Zip> zip_;
    std::vector<Input> inputs_;
    Ticks samples_ = 0;
};

Traces sr_traces(const Zip& zip, const SessionFile& session, const Header& header) {
    Traces traces{zip.name(), {header.format, session.channels("analog", 1), header.timebase}};
    std::vector<Channel>& channels = traces.header.channels;
    if (channels.size() > max_stream_channels)
        session.fail(fmt::format("it has more than the limit of {} channels", max_stream_channels));
    std::erase_if(channels, [&](const Channel& channel) { return SrVolts::members(zip, channel).empty(); });
    if (channels.empty()) return traces;
    traces.open = [own = std::make_shared<const Zip>(zip.file()), channels] {
        return std::make_unique<SrVolts>(own, channels);
    };
    return traces;
}

}  // namespace

std::unique_ptr<Source> open_sr(Candidate& candidate) {
    const Zip& zip = *candidate.zip;
    const ZipMember* metadata = zip.find("metadata");
    const bool has_samples = zip.find("logic-1") != nullptr || zip.find("logic-1-1") != nullptr;
    if (!has_samples && (metadata == nullptr || zip.find("version") == nullptr)) return nullptr;
    if (metadata == nullptr) {
        throw Error(fmt::format("{}: the sigrok session has no member 'metadata'{}", zip.name(),
                                zip.cut() ? ": " + *zip.cut() : ""));
    }

    const std::string version = sr_version(zip);
    const SessionFile session(zip, *metadata);
    Header header{"sigrok session, version " + version,
                  {},
                  counted_timebase(session.sample_period(), candidate.options)};
    Traces traces = sr_traces(zip, session, header);
    if (traces.open && session.channels("probe", 1).empty())
        return with_traces(nullptr, std::move(traces), candidate.options);
    header.channels = session.probes(1);
    const std::uint64_t unit_size = session.number("unitsize").value_or(0);
    if (unit_size < 1 || unit_size > sizeof(Levels)) {
        session.fail(fmt::format("unitsize must be 1 to {} bytes (the limit is {} channels)", sizeof(Levels),
                                 max_stream_channels));
    }
    // Some drivers name more probes than they store.
    std::erase_if(header.channels, [&](const Channel& channel) { return channel.index >= unit_size * 8; });
    if (header.channels.empty()) session.fail("no named probe lies within a sample");

    std::vector<const ZipMember*> members = sr_sample_members(zip, session);
    auto blocks = zip_blocks(std::move(candidate.zip), std::move(members), layout_of(header, unit_size),
                             candidate.options.threads);
    return with_traces(open_samples(std::move(header), unit_size, std::move(blocks), candidate.options),
                       std::move(traces), candidate.options);
}

}  // namespace lcdscope
