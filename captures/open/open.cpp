#include <fmt/format.h>

#include <filesystem>

#include "captures/formats/formats.hpp"
#include "captures/io/encoding.hpp"
#include "captures/stream/read_ahead.hpp"
#include "captures/support/cores.hpp"
#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

std::unique_ptr<Source> refuse_by_name(Candidate& candidate) {
    const std::string_view start = candidate.input.peek(32);
    if (start.starts_with('\x7F') && start.find("Data save") != std::string_view::npos) {
        candidate.input.fail(
            "Saleae's .logicdata format is not documented; in Logic choose Export Data, then CSV or VCD");
    }
    if (lower_case(candidate.input.name()).ends_with(".kvdat")) {
        candidate.input.fail("Kingst's .kvdat format is not documented; in KingstVIS export the data as CSV");
    }
    if (start.starts_with("GHDLwave")) {
        candidate.input.fail(
            "GHDL's GHW format is not one that lcdscope reads; run the simulation with --vcd=FILE in place "
            "of "
            "--wave, or export it from GTKWave as VCD");
    }
    return nullptr;
}

std::unique_ptr<Source> open_sigrok_only(Candidate& candidate) {
    const std::string_view start = candidate.input.peek(32);
    const std::string name = lower_case(candidate.input.name());
    const char* module = nullptr;
    if (start.starts_with("trace32 ")) module = "trace32_ad";
    if (start.starts_with("Version\x11")) module = "logicport";
    // ChronoVu's files start with their samples, so only the name tells.
    if (name.ends_with(".kdt") || name.ends_with(".kd1")) module = "chronovu-la8";
    return module == nullptr ? nullptr
                             : open_with_sigrok(std::move(candidate.input), module, candidate.options);
}

using FormatOpener = std::unique_ptr<Source> (*)(Candidate&);
constexpr FormatOpener zip_formats[] = {open_sr, open_dsl, open_sal};
constexpr FormatOpener binary_formats[] = {open_logic2_file, open_fst, open_unmarked_binary};
constexpr FormatOpener text_formats[] = {open_vcd, open_lac, open_packet_table, open_bus_pirate, open_csv};
constexpr FormatOpener foreign_formats[] = {refuse_by_name, open_sigrok_only};

std::unique_ptr<Source> open_first(std::span<const FormatOpener> formats, Candidate& candidate) {
    for (const FormatOpener open : formats) {
        if (auto source = open(candidate)) return source;
    }
    return nullptr;
}

std::unique_ptr<Source> open_by_content(Candidate& candidate) {
    if (candidate.input.peek(4) == "PK\3\4") {
        candidate.zip = std::make_unique<Zip>(candidate.input.as_file());
        auto source = open_first(zip_formats, candidate);
        if (!source && candidate.zip->cut()) candidate.input.fail(*candidate.zip->cut());
        return source;
    }
    if (auto source = open_first(binary_formats, candidate)) return source;
    candidate.input = without_wide_encoding(std::move(candidate.input));
    if (auto source = open_first(text_formats, candidate)) {
        // A pipe, whose size is unknown, may block.
        const bool ahead = source->progress() && thread_count(candidate.options.threads) > 1;
        return ahead ? read_ahead(std::move(source)) : std::move(source);
    }
    return open_first(foreign_formats, candidate);
}

/// What cannot be read under the name of a capture is a damaged one, which a folder scan must not skip.
[[noreturn]] void reject_unknown(const Input& input) {
    const std::string extension = lower_case(std::filesystem::path(input.name()).extension().string());
    for (const std::string_view capture :
         {".sr", ".vcd", ".sal", ".dsl", ".lac", ".logicdata", ".fst", ".ghw"}) {
        if (extension == capture)
            input.fail(fmt::format("byte 0: this is no {} file, or it is damaged", capture));
    }
    throw NotACapture(fmt::format("{}: this is not a capture in a format that lcdscope reads{}", input.name(),
                                  extension == ".bin" || extension == ".raw"
                                      ? "; if it holds raw samples, give their rate with --samplerate"
                                      : " (.sr, VCD, FST, CSV, .sal, .dsl, .lac, Logic 2 binary)"));
}

std::unique_ptr<Source> open_any(Input input, const ReadOptions& options) {
    Candidate candidate = candidate_of(std::move(input), options);
    const std::string& format = options.format;
    if (format.starts_with("binary")) return open_binary(std::move(candidate.input), options);
    if (!format.empty() && format != "vcd" && format != "csv")
        return open_with_sigrok(std::move(candidate.input), format, options);
    auto source = open_by_content(candidate);
    if (source) return source;
    if (const auto cut = candidate.input.cut()) candidate.input.fail(*cut);
    reject_unknown(candidate.input);
}

}  // namespace

std::unique_ptr<Source> open_capture(const std::string& path, const ReadOptions& options) {
    std::error_code ignored;
    if (path != "-" && std::filesystem::is_directory(path, ignored)) return open_logic2_folder(path, options);
    return open_any(open_input(path), options);
}

std::unique_ptr<Source> open_capture_bytes(std::string_view bytes, const std::string& name,
                                           const ReadOptions& options) {
    return open_any(Input(File::in_memory(bytes, name)), options);
}

}  // namespace lcdscope
