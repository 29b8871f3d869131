#include "captures/io/zip_writer.hpp"

#include <libdeflate.h>

#include <algorithm>

namespace lcdscope {

// The records are those of PKWARE's APPNOTE.TXT, section 4.3.
using U16 = std::uint16_t;
using U32 = std::uint32_t;
using U64 = std::uint64_t;

ZipWriter::ZipWriter(ByteSink sink)
    : sink_(std::move(sink)), compressor_(libdeflate_alloc_compressor(6), libdeflate_free_compressor) {
    if (!compressor_) throw std::bad_alloc();
}

void ZipWriter::add(std::string_view name, std::string_view bytes) {
    packed_.resize(
        std::max(packed_.size(), libdeflate_deflate_compress_bound(compressor_.get(), bytes.size())));
    const std::size_t packed_size = libdeflate_deflate_compress(compressor_.get(), bytes.data(), bytes.size(),
                                                                packed_.data(), packed_.size());
    const bool far = offset_ >= UINT32_MAX;
    constexpr U16 deflated = 8;
    constexpr U16 first_of_january_1980 = 0x21;  // A fixed date keeps the output reproducible.
    std::string common;
    append_numbers(common, U16(far ? 45 : 20), U16{0}, deflated, U16{0}, first_of_january_1980,
                   libdeflate_crc32(0, bytes.data(), bytes.size()), U32(packed_size), U32(bytes.size()),
                   U16(name.size()));

    std::string header = "PK\3\4" + common;
    append_numbers(header, U16{0});
    header += name;
    sink_(header);
    sink_({packed_.data(), packed_size});

    append_numbers(directory_ += "PK\1\2", U16{45});
    append_numbers(directory_ += common, U16(far ? 12 : 0), U16{0}, U16{0}, U16{0}, U32{0},
                   U32(far ? UINT32_MAX : offset_));
    directory_ += name;
    if (far) append_numbers(directory_, U16{1}, U16{8}, offset_);
    offset_ += header.size() + packed_size;
    ++count_;
}

void ZipWriter::finish() {
    std::string end;
    const U64 size = directory_.size();
    if (count_ >= UINT16_MAX || offset_ >= UINT32_MAX) {
        append_numbers(end += "PK\6\6", U64{44}, U16{45}, U16{45}, U32{0}, U32{0}, count_, count_, size,
                       offset_);
        append_numbers(end += "PK\6\7", U32{0}, offset_ + size, U32{1});
    }
    const U16 count = std::min<U64>(count_, UINT16_MAX);
    append_numbers(end += "PK\5\6", U16{0}, U16{0}, count, count, U32(size),
                   U32(std::min<U64>(offset_, UINT32_MAX)), U16{0});
    sink_(directory_);
    sink_(end);
}

}  // namespace lcdscope
