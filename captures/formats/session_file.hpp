#pragma once

#include <map>

#include "captures/io/zip.hpp"
#include "captures/stream/source.hpp"

namespace lcdscope {

/// The INI member that describes a sigrok session, or a DSView one, which descends from it.
class SessionFile {
public:
    SessionFile(const Zip& zip, const ZipMember& member);

    /// The first value of `key` in any section.
    std::optional<std::string> text(const std::string& key) const;
    /// Throws if the value is no whole number.
    std::optional<std::uint64_t> number(const std::string& key) const;
    std::optional<Ratio> sample_period() const;
    /// The enabled channels whose keys are `prefix` and a number, in order. The number `first` has index 0.
    std::vector<Channel> channels(std::string_view prefix, std::size_t first) const;
    /// The same for logic probes. Throws if there are none.
    std::vector<Channel> probes(std::size_t first) const;

    [[noreturn]] void fail(std::string_view cause) const { zip_.fail(member_, cause); }

private:
    const Zip& zip_;
    const ZipMember& member_;
    std::map<std::string, std::string> values_;
};

}  // namespace lcdscope
