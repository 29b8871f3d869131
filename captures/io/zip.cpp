#include "captures/io/zip.hpp"

#include <fmt/format.h>
#include <libdeflate.h>
#include <zip.h>

#include <algorithm>

#include "captures/io/crc.hpp"
#include "captures/io/inflate.hpp"
#include "captures/support/error.hpp"
#include "captures/support/limits.hpp"
#include "captures/support/numbers.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

constexpr std::string_view bad_crc = "the data is damaged (bad CRC)";

/// Lets libzip read a File.
struct ZipCursor {
    File file;
    std::uint64_t offset = 0;
    zip_error_t error{};

    zip_int64_t serve(void* data, zip_uint64_t size, zip_source_cmd_t command) {
        switch (command) {
            case ZIP_SOURCE_SUPPORTS: return ZIP_SOURCE_SUPPORTS_SEEKABLE;
            case ZIP_SOURCE_ERROR: return zip_error_to_data(&error, data, size);
            case ZIP_SOURCE_TELL: return static_cast<zip_int64_t>(offset);
            case ZIP_SOURCE_READ: return read(std::span(static_cast<char*>(data), size));
            case ZIP_SOURCE_SEEK: {
                const zip_int64_t to =
                    zip_source_seek_compute_offset(offset, file.size(), data, size, &error);
                if (to >= 0) offset = to;
                return to < 0 ? -1 : 0;
            }
            case ZIP_SOURCE_STAT:
                static_cast<zip_stat_t*>(data)->size = file.size();
                static_cast<zip_stat_t*>(data)->valid |= ZIP_STAT_SIZE;
                return sizeof(zip_stat_t);
            case ZIP_SOURCE_FREE: delete this; return 0;
            default: return 0;
        }
    }

    zip_int64_t read(std::span<char> into) {
        try {
            const std::size_t count = file.read_at(offset, into);
            offset += count;
            return static_cast<zip_int64_t>(count);
        } catch (const Error&) {
            zip_error_set(&error, ZIP_ER_READ, EIO);
            return -1;
        }
    }
};

/// A member as it is stored. libzip's handles share one position in the file, hence the lock.
class PackedStream : public ByteStream {
public:
    PackedStream(zip_t* archive, std::uint64_t index, std::mutex& mutex, std::string label)
        : mutex_(mutex), label_(std::move(label)) {
        const std::lock_guard lock(mutex_);
        member_ = zip_fopen_index(archive, index, ZIP_FL_COMPRESSED);
        if (member_ == nullptr) throw Error(fmt::format("{}: {}", label_, zip_strerror(archive)));
    }
    PackedStream(const PackedStream&) = delete;
    PackedStream& operator=(const PackedStream&) = delete;
    ~PackedStream() override {
        const std::lock_guard lock(mutex_);
        zip_fclose(member_);
    }

    std::size_t read(std::span<char> into) override {
        const std::lock_guard lock(mutex_);
        const zip_int64_t count = zip_fread(member_, into.data(), into.size());
        if (count < 0) throw Error(fmt::format("{}: {}", label_, zip_file_strerror(member_)));
        return count;
    }

private:
    std::mutex& mutex_;
    std::string label_;
    zip_file_t* member_;
};

bool inflate_whole(std::span<const char> packed, std::span<char> into) {
    const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> inflater(
        libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
    if (!inflater) throw std::bad_alloc();
    return libdeflate_deflate_decompress(inflater.get(), packed.data(), packed.size(), into.data(),
                                         into.size(), nullptr) == LIBDEFLATE_SUCCESS;
}

}  // namespace

class Zip::MemberStream : public ByteStream {
public:
    MemberStream(const Zip& zip, std::vector<const ZipMember*> members)
        : zip_(zip), members_(std::move(members)) {
        for (const ZipMember* member : members_) total_ += static_cast<double>(member->size);
    }

    std::size_t read(std::span<char> into) override {
        for (; next_ < members_.size(); ++next_) {
            const ZipMember& member = *members_[next_];
            if (!stream_) open(member);
            const std::size_t count = stream_->read(into);
            crc_ = extend_crc(crc_, into.first(count));
            size_ += count;
            done_ += static_cast<double>(count);
            const bool wrong = count > 0 ? size_ > member.size : size_ != member.size || crc_ != member.crc;
            if (wrong && !member.cut) zip_.fail(member, bad_crc);
            if (count > 0) return count;
            stream_.reset();
        }
        return 0;
    }
    std::optional<double> progress() const override { return done_ < total_ ? done_ / total_ : 1; }
    std::optional<std::string> cut() const override { return zip_.cut(); }

private:
    void open(const ZipMember& member) {
        stream_ = zip_.packed_stream(member);
        if (member.method == ZIP_CM_DEFLATE) {
            stream_ = inflating(Input(std::move(stream_), zip_.label(member)), Wrapper::none);
        }
        crc_ = 0;
        size_ = 0;
    }

    const Zip& zip_;
    std::vector<const ZipMember*> members_;
    std::size_t next_ = 0;
    std::unique_ptr<ByteStream> stream_;
    std::uint32_t crc_ = 0;
    std::uint64_t size_ = 0;
    double done_ = 0;
    double total_ = 0;
};

Zip::Zip(File file) : file_(std::move(file)), archive_(nullptr, zip_discard) {
    if (!read_directory()) members_ = salvage_members(file_);
    if (members_.size() > max_zip_members) {
        throw Error(fmt::format("{}: it has more than the limit of {} members", name(), max_zip_members));
    }
}

bool Zip::read_directory() {
    const auto serve = [](void* cursor, void* data, zip_uint64_t size, zip_source_cmd_t command) {
        return static_cast<ZipCursor*>(cursor)->serve(data, size, command);
    };
    zip_error_t error{};
    zip_source_t* source = zip_source_function_create(serve, new ZipCursor{file_}, &error);
    if (source == nullptr) throw std::bad_alloc();
    archive_.reset(zip_open_from_source(source, ZIP_RDONLY, &error));
    if (!archive_) {
        zip_source_free(source);
        if (zip_error_code_zip(&error) == ZIP_ER_NOZIP) return false;
        const std::string cause = zip_error_strerror(&error);
        zip_error_fini(&error);
        throw Error(fmt::format("{}: the zip directory is damaged: {}", name(), cause));
    }
    zip_stat_t entry;
    const auto count = std::min<std::uint64_t>(zip_get_num_entries(archive_.get(), 0), max_zip_members + 1);
    for (std::uint64_t i = 0; i < count && zip_stat_index(archive_.get(), i, ZIP_FL_ENC_RAW, &entry) == 0;
         ++i) {
        members_.push_back({entry.name, entry.size, entry.comp_size, entry.crc, entry.comp_method, i});
    }
    return true;
}

const ZipMember* Zip::find(std::string_view name) const {
    const auto found = std::ranges::find(members_, name, &ZipMember::name);
    return found == members_.end() ? nullptr : &*found;
}

std::vector<const ZipMember*> Zip::numbered(std::string_view prefix) const {
    std::vector<std::pair<std::uint32_t, const ZipMember*>> found;
    for (const ZipMember& member : members_) {
        if (!member.name.starts_with(prefix)) continue;
        const auto number = whole_number<std::uint32_t>(std::string_view(member.name).substr(prefix.size()));
        if (number) found.emplace_back(*number, &member);
    }
    std::sort(found.begin(), found.end());
    std::vector<const ZipMember*> ordered;
    for (const auto& [number, member] : found) {
        const std::uint64_t due = std::min(found.front().first, 1U) + ordered.size();
        if (number != due && cut()) break;
        if (number != due) fail({.name = fmt::format("{}{}", prefix, due)}, "it is missing");
        ordered.push_back(member);
        if (member->cut) break;
    }
    return ordered;
}

std::optional<std::string> Zip::cut() const {
    if (archive_) return std::nullopt;
    if (!members_.empty() && members_.back().cut) {
        return fmt::format("the file ends at byte {}, inside member {}", file_.size(),
                           excerpt(members_.back().name));
    }
    return fmt::format("the file ends at byte {}, without its zip directory", file_.size());
}

std::unique_ptr<ByteStream> Zip::packed_stream(const ZipMember& member) const {
    if (member.method != ZIP_CM_STORE && member.method != ZIP_CM_DEFLATE) {
        fail(member, fmt::format("compression method {} is not one that analyzers write", member.method));
    }
    if (!archive_) return file_.stream(member.place, member.packed_size);
    return std::make_unique<PackedStream>(archive_.get(), member.place, archive_mutex_, label(member));
}

std::unique_ptr<ByteStream> Zip::stream(std::vector<const ZipMember*> members) const {
    return std::make_unique<MemberStream>(*this, std::move(members));
}

void Zip::extract(const ZipMember& member, std::span<char> into, std::vector<char>& packed,
                  const std::function<void(std::size_t)>& visit) const {
    bool whole = false;
    if (member.method == ZIP_CM_STORE) {
        whole = packed_stream(member)->read_fully(into) == into.size();
    } else {
        // Deflate grows what it cannot shrink by far less than this, so a larger claim is damage.
        packed.resize(std::min<std::uint64_t>(member.packed_size, into.size() + into.size() / 4 + 1024));
        packed.resize(packed_stream(member)->read_fully(packed));
        whole = inflate_whole(packed, into);
    }
    if (!whole) fail(member, "the compressed data is damaged");
    std::uint32_t crc = 0;
    for (std::size_t done = 0; done < into.size();) {
        const std::size_t piece = std::min<std::size_t>(into.size() - done, 1 << 15);
        crc = extend_crc(crc, into.subspan(done, piece));
        done += piece;
        if (visit) visit(done);
    }
    if (crc != member.crc) fail(member, bad_crc);
}

std::string Zip::metadata(const ZipMember& member) const {
    if (member.cut) fail(member, "the file is cut off here, before the capture's description ends");
    if (member.size > max_metadata_bytes) {
        fail(member, fmt::format("it is larger than the limit of {} MiB", max_metadata_bytes >> 20));
    }
    std::string bytes(member.size, '\0');
    std::vector<char> packed;
    extract(member, bytes, packed);
    return bytes;
}

std::string Zip::label(const ZipMember& member) const {
    return fmt::format("{}: member {}", name(), excerpt(member.name));
}

void Zip::fail(const ZipMember& member, std::string_view cause) const {
    throw Error(fmt::format("{}: {}", label(member), cause));
}

}  // namespace lcdscope
