#include "captures/formats/formats.hpp"
#include "captures/io/encoding.hpp"
#include "captures/io/inflate.hpp"

namespace lcdscope {
namespace {

Input without_gzip(Input input) {
    if (input.peek(3) != "\x1F\x8B\x08") return input;
    std::string name = input.name();
    return {inflating(std::move(input), Wrapper::gzip), std::move(name)};
}

Reopen reopening_as_text(const File& file) {
    return [file] { return without_wide_encoding(without_gzip(Input(file))); };
}

}  // namespace

const Reopen& Candidate::rereadable() {
    if (reopen) return reopen;
    reopen = reopening_as_text(input.as_file());
    input = reopen();
    return reopen;
}

Candidate candidate_of(Input input, const ReadOptions& options) {
    Reopen reopen = input.is_file() ? reopening_as_text(input.as_file()) : nullptr;
    input = without_gzip(std::move(input));
    if (input.peek(1).empty()) input.fail(input.cut().value_or("the file is empty"));
    return {std::move(input), nullptr, options, std::move(reopen)};
}

}  // namespace lcdscope
