#pragma once

#include <functional>
#include <mutex>
#include <vector>

#include "captures/io/input.hpp"

struct zip;

namespace lcdscope {

struct ZipMember {
    std::string name;
    std::uint64_t size = 0;
    std::uint64_t packed_size = 0;
    std::uint32_t crc = 0;
    std::uint16_t method = 0;
    /// Its index in the directory; in a salvaged archive, the offset of its data.
    std::uint64_t place = 0;
    /// The file ends inside it, so `size` and `crc` say nothing.
    bool cut = false;
};

/// A zip archive. One that was cut off, and so lost its directory, gives the members that are left.
/// Every read is checked against the member's size and CRC. Several threads may call extract() at once.
class Zip {
public:
    explicit Zip(File file);

    const std::string& name() const { return file_.name(); }
    const File& file() const { return file_; }
    const std::vector<ZipMember>& members() const { return members_; }
    const ZipMember* find(std::string_view name) const;
    /// The members called PREFIX and a number, in numeric order. Throws if one is missing between them.
    std::vector<const ZipMember*> numbered(std::string_view prefix) const;
    /// How the archive was cut off, if it was.
    std::optional<std::string> cut() const;

    /// The members' contents, one after another. The archive must outlive the stream.
    std::unique_ptr<ByteStream> stream(std::vector<const ZipMember*> members) const;
    /// A whole member, faster than stream(). `into` has its size; `packed` is working space.
    /// `visit` is told the bytes checksummed so far, piece by piece, so that it finds them in the cache.
    void extract(const ZipMember& member, std::span<char> into, std::vector<char>& packed,
                 const std::function<void(std::size_t)>& visit = {}) const;
    /// A member that describes the capture.
    std::string metadata(const ZipMember& member) const;

    /// "ARCHIVE: member 'NAME'".
    std::string label(const ZipMember& member) const;
    /// Throws Error("LABEL: cause").
    [[noreturn]] void fail(const ZipMember& member, std::string_view cause) const;

private:
    class MemberStream;

    bool read_directory();
    std::unique_ptr<ByteStream> packed_stream(const ZipMember& member) const;

    File file_;
    std::unique_ptr<zip, void (*)(zip*)> archive_;
    std::vector<ZipMember> members_;
    mutable std::mutex archive_mutex_;
};

/// The members of an archive without a directory, from the header in front of each.
std::vector<ZipMember> salvage_members(const File& file);

}  // namespace lcdscope
