// What Logic 2's Export Raw Data leaves: a folder of digital_N.bin and analog_N.bin, or of digital.csv and
// analog.csv. All of it is one capture.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "captures/formats/csv.hpp"
#include "captures/formats/formats.hpp"
#include "captures/formats/logic2.hpp"
#include "captures/io/encoding.hpp"
#include "captures/support/error.hpp"
#include "captures/support/numbers.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

std::optional<std::size_t> logic2_channel(const std::filesystem::path& path, std::string_view prefix) {
    const std::string stem = path.stem();
    if (!stem.starts_with(prefix) || path.extension() != ".bin") return std::nullopt;
    return whole_number<std::size_t>(stem.substr(prefix.size()));
}

struct Logic2Folder {
    std::map<std::size_t, std::string> digital;
    std::map<std::size_t, std::string> analog;
    std::string digital_csv;
    std::string analog_csv;
    /// Captures that are no part of an export, which a scan of the folder must not lose.
    bool has_others = false;

    explicit Logic2Folder(const std::string& folder) {
        std::error_code error;
        for (std::filesystem::directory_iterator at(folder, error), last; !error && at != last;
             at.increment(error))
            add(*at);
    }

    bool binary() const { return !digital.empty() || !analog.empty(); }

private:
    void add(const std::filesystem::directory_entry& entry) {
        const std::filesystem::path& path = entry.path();
        std::error_code ignored;
        if (const auto channel = logic2_channel(path, "digital_")) {
            digital[*channel] = path;
        } else if (const auto trace = logic2_channel(path, "analog_")) {
            analog[*trace] = path;
        } else if (path.filename() == "digital.csv") {
            digital_csv = path;
        } else if (path.filename() == "analog.csv") {
            analog_csv = path;
        } else if (!path.filename().string().starts_with('.')) {
            constexpr std::string_view captures[] = {".sr",  ".vcd", ".gz",  ".sal",
                                                     ".dsl", ".lac", ".csv", ".fst"};
            has_others |= entry.is_directory(ignored) ||
                          std::ranges::count(captures, lower_case(path.extension().string())) > 0;
        }
    }
};

std::unique_ptr<Source> open_binary_export(const std::string& path, const Logic2Folder& folder,
                                           const ReadOptions& options) {
    if (std::max(folder.digital.size(), folder.analog.size()) > max_stream_channels)
        throw Error(path + ": it has more than the limit of 64 channels");
    std::map<std::size_t, Input> inputs;
    for (const auto& [channel, file] : folder.digital) inputs.emplace(channel, open_input(file));
    std::map<std::size_t, File> files;
    for (const auto& [channel, file] : folder.analog) files.emplace(channel, open_input(file).as_file());
    return with_traces(inputs.empty() ? nullptr : open_logic2_digital(path, inputs, options),
                       logic2_traces(path, files, options), options);
}

CsvTable exported_table(const std::string& path, const ReadOptions& options,
                        const CsvTable* beside = nullptr) {
    Candidate candidate = candidate_of(open_input(path), options);
    candidate.input = without_wide_encoding(std::move(candidate.input));
    std::optional<CsvTable> table = read_csv_table(candidate, beside);
    if (!table) throw Error(path + ": line 1: this is not a table that Logic 2 exports");
    return std::move(*table);
}

std::unique_ptr<Source> open_csv_export(const Logic2Folder& folder, const ReadOptions& options) {
    CsvTable table =
        exported_table(folder.digital_csv.empty() ? folder.analog_csv : folder.digital_csv, options);
    if (!folder.digital_csv.empty() && !folder.analog_csv.empty())
        table.traces = exported_table(folder.analog_csv, options, &table).traces;
    return with_traces(std::move(table.digital), std::move(table.traces), options);
}

}  // namespace

std::unique_ptr<Source> open_logic2_file(Candidate& candidate) {
    const std::string_view head = candidate.input.peek(16);
    if (!head.starts_with("<SALEAE>")) return nullptr;
    const std::string name = candidate.input.name();
    if (head.size() == 16 && number_at<std::int32_t>(head, 12) == 1) {
        const std::map<std::size_t, File> files{
            {logic2_channel(name, "analog_").value_or(0), candidate.input.as_file()}};
        return with_traces(nullptr, logic2_traces(name, files, candidate.options), candidate.options);
    }
    std::map<std::size_t, Input> inputs;
    inputs.emplace(logic2_channel(name, "digital_").value_or(0), std::move(candidate.input));
    return open_logic2_digital(name, inputs, candidate.options);
}

std::unique_ptr<Source> open_logic2_folder(const std::string& path, const ReadOptions& options) {
    const Logic2Folder folder(path);
    if (folder.binary()) return open_binary_export(path, folder, options);
    if (!folder.digital_csv.empty() || !folder.analog_csv.empty()) return open_csv_export(folder, options);
    throw NotACapture(path +
                      ": this is a folder, and holds no digital.csv or digital_N.bin of a Logic 2 export");
}

// A digital.csv without analog.csv is a whole capture by itself, and so is checked as a file.
bool is_capture_folder(const std::string& path) {
    const Logic2Folder folder(path);
    return folder.binary() ||
           (!folder.digital_csv.empty() && !folder.analog_csv.empty() && !folder.has_others);
}

}  // namespace lcdscope
