#include <fmt/format.h>

#include "captures/io/zip.hpp"
#include "captures/support/limits.hpp"

namespace lcdscope {
namespace {

// Offsets and signatures are those of PKWARE's APPNOTE.TXT, sections 4.3.7, 4.3.9 and 4.5.3.
constexpr std::size_t local_header_bytes = 30;

/// A member written to a pipe has its sizes after its data, in a record that states its own distance.
void skip_to_descriptor(Input& input, ZipMember& member) {
    constexpr std::size_t descriptor_bytes = 16;
    for (;; input.consume(1)) {
        const std::string_view bytes = input.peek(descriptor_bytes);
        member.packed_size = input.offset() - member.place;
        if (bytes.size() < descriptor_bytes) {
            member.cut = true;
            return;
        }
        if (bytes.starts_with("PK\7\b") && number_at<std::uint32_t>(bytes, 8) == member.packed_size) {
            member.crc = number_at<std::uint32_t>(bytes, 4);
            member.size = number_at<std::uint32_t>(bytes, 12);
            input.consume(descriptor_bytes);
            return;
        }
    }
}

void read_zip64_sizes(std::string_view extra, ZipMember& member) {
    for (std::size_t at = 0; at + 20 <= extra.size(); at += 4 + number_at<std::uint16_t>(extra, at + 2)) {
        if (number_at<std::uint16_t>(extra, at) != 1) continue;
        member.size = number_at<std::uint64_t>(extra, at + 4);
        member.packed_size = number_at<std::uint64_t>(extra, at + 12);
    }
}

std::optional<ZipMember> take_member(Input& input) {
    std::string_view header = input.peek(local_header_bytes);
    if (header.size() < local_header_bytes || header.starts_with("PK\1\2")) return std::nullopt;
    if (!header.starts_with("PK\3\4")) {
        input.fail(fmt::format("byte {}: the zip archive is damaged", input.offset()));
    }
    const std::size_t name_bytes = number_at<std::uint16_t>(header, 26);
    const std::size_t header_bytes = local_header_bytes + name_bytes + number_at<std::uint16_t>(header, 28);
    header = input.peek(header_bytes);
    if (header.size() < header_bytes) return std::nullopt;
    ZipMember member{.name = std::string(header.substr(local_header_bytes, name_bytes)),
                     .size = number_at<std::uint32_t>(header, 22),
                     .packed_size = number_at<std::uint32_t>(header, 18),
                     .crc = number_at<std::uint32_t>(header, 14),
                     .method = number_at<std::uint16_t>(header, 8),
                     .place = input.offset() + header_bytes};
    if (member.size == UINT32_MAX) read_zip64_sizes(header.substr(local_header_bytes + name_bytes), member);
    const bool sizes_follow = (number_at<std::uint16_t>(header, 6) & 8) != 0;
    input.consume(header_bytes);
    if (sizes_follow) {
        skip_to_descriptor(input, member);
    } else {
        member.cut = !input.skip(member.packed_size);
    }
    return member;
}

}  // namespace

std::vector<ZipMember> salvage_members(const File& file) {
    Input input(file);
    std::vector<ZipMember> members;
    while (members.size() <= max_zip_members) {
        std::optional<ZipMember> member = take_member(input);
        if (!member) break;
        members.push_back(std::move(*member));
    }
    return members;
}

}  // namespace lcdscope
