// GTKWave's FST, which its fst2vcd turns into VCD as it is read.
#include "captures/formats/formats.hpp"
#include "captures/io/subprocess.hpp"

namespace lcdscope {
namespace {

/// Each block is a type and a big-endian length. The first is the header, or wraps the whole file in gzip.
bool looks_like_fst(std::string_view start) {
    using namespace std::string_view_literals;
    constexpr std::size_t wrapped_data_at = 17;
    return start.starts_with("\0\0\0\0\0\0\0\x01\x49"sv) ||
           (start.starts_with("\xFE\0\0"sv) && start.find("\x1F\x8B\x08") == wrapped_data_at);
}

}  // namespace

std::unique_ptr<Source> open_fst(Candidate& candidate) {
    if (!looks_like_fst(candidate.input.peek(32))) return nullptr;
    const std::string name = candidate.input.name();
    auto vcd = output_of({"fst2vcd", "/dev/stdin"}, candidate.input.as_file(),
                         name + ": fst2vcd cannot read this FST file; it is damaged or unfinished");
    if (!vcd) {
        candidate.input.fail(
            "this is an FST file, which lcdscope reads through GTKWave's fst2vcd; install that (the package "
            "gtkwave), or convert the file with 'fst2vcd FILE.fst > FILE.vcd'");
    }
    Candidate converted{{std::move(vcd), name}, nullptr, candidate.options};
    auto source = open_vcd(converted);
    if (!source) candidate.input.fail("fst2vcd finds no signals in this FST file");
    return source;
}

}  // namespace lcdscope
