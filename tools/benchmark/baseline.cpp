// The least that any reader of a sigrok session must do: inflate each member and check its CRC, on one
// thread. It walks the local headers, so it takes only archives that state their sizes there, as ours do.

#include <fcntl.h>
#include <libdeflate.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdio>
#include <cstring>
#include <vector>

namespace {

template <class Number>
Number field(const char* header, int offset) {
    Number number = 0;
    std::memcpy(&number, header + offset, sizeof number);
    return number;
}

int fail(const char* cause) {
    std::fprintf(stderr, "benchmark_baseline: %s\n", cause);
    return 1;
}

}  // namespace

int main(int argc, char** argv) {
    const int file = argc == 2 ? open(argv[1], O_RDONLY) : -1;
    const off_t size = lseek(file, 0, SEEK_END);
    const void* const mapped = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file, 0);
    if (mapped == MAP_FAILED) return fail("give one readable .sr file");

    // The offsets are those of PKWARE's APPNOTE.TXT, section 4.3.7.
    constexpr int header_bytes = 30;
    libdeflate_decompressor* const inflater = libdeflate_alloc_decompressor();
    std::vector<char> member;
    std::uint64_t total = 0;
    const char* at = static_cast<const char*>(mapped);
    const char* const end = at + size;
    while (end - at >= header_bytes && std::memcmp(at, "PK\3\4", 4) == 0) {
        const auto packed = field<std::uint32_t>(at, 18);
        const auto bytes = field<std::uint32_t>(at, 22);
        const char* const data =
            at + header_bytes + field<std::uint16_t>(at, 26) + field<std::uint16_t>(at, 28);
        if (end - data < packed) return fail("the file is cut off");
        if (member.size() < bytes) member.resize(bytes);
        if (libdeflate_deflate_decompress(inflater, data, packed, member.data(), bytes, nullptr) !=
                LIBDEFLATE_SUCCESS ||
            libdeflate_crc32(0, member.data(), bytes) != field<std::uint32_t>(at, 14)) {
            return fail("a member is corrupt");
        }
        total += bytes;
        at = data + packed;
    }
    std::printf("%ju\n", std::uintmax_t{total});
    return total > 0 ? 0 : fail("this is no zip archive");
}
