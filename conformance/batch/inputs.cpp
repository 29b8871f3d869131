#include "conformance/batch/inputs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "captures/io/text_file.hpp"
#include "captures/support/error.hpp"
#include "captures/support/input_guard.hpp"
#include "captures/support/text.hpp"
#include "conformance/batch/settings.hpp"

namespace lcdscope {
namespace {

namespace fs = std::filesystem;

bool ends_in_any(const std::string& path, std::initializer_list<std::string_view> endings) {
    const std::string lower = lower_case(path);
    return std::ranges::any_of(endings, [&](std::string_view ending) { return lower.ends_with(ending); });
}

/// Expectations, settings and reports may quote anything, so they are known by name.
bool is_companion(const fs::path& path) {
    return ends_in_any(path.filename().string(), {".expect", ".toml", ".html", ".xml", ".md"});
}

class InputFinder {
public:
    explicit InputFinder(const CheckOptions& options)
        : plain_(std::make_shared<FolderPlan>(FolderPlan{options, options})) {}

    void add_named(std::string path) {
        if (path == "-") return inputs_.push_back({path, true, plain_});
        while (path.size() > 1 && path.back() == '/') path.pop_back();
        if (!is_batch_folder(path)) return add(path, true);
        const auto first = static_cast<std::ptrdiff_t>(inputs_.size());
        add_folder(path);
        if (std::any_of(inputs_.begin() + first, inputs_.end(), counts)) return;
        add_error(path, "the folder holds no capture");
    }

    std::vector<BatchInput> sorted() && {
        std::ranges::stable_sort(inputs_, [](const BatchInput& a, const BatchInput& b) {
            return std::tie(a.path, b.named) < std::tie(b.path, a.named);
        });
        std::set<std::string> seen;
        std::vector<BatchInput> distinct;
        for (BatchInput& input : inputs_) {
            if (seen.insert(fs::path(input.path).lexically_normal().string()).second)
                distinct.push_back(std::move(input));
        }
        return distinct;
    }

private:
    /// Whether it will have a row in the report.
    static bool counts(const BatchInput& input) {
        try {
            return has_capture_extension(input.path) || open_batch_input(input, 1) != nullptr;
        } catch (const Error&) {
            return true;
        }
    }

    void add(const fs::path& path, bool named) {
        auto& folder = folders_[path.parent_path().string()];
        if (!folder) folder = plan_for(path.parent_path());
        inputs_.push_back({path.string(), named, folder});
    }

    void add_error(const fs::path& path, const std::string& cause) {
        inputs_.push_back({path.string(), true, plain_, printable(path.string()) + ": " + cause});
    }

    void add_folder(const fs::path& folder) {
        std::error_code error;
        for (fs::directory_iterator it(folder, error), end; !error && it != end; it.increment(error)) {
            const fs::path& path = it->path();
            std::error_code ignored;
            if (path.filename().string().starts_with('.')) continue;
            if (it->is_regular_file(ignored)) {
                if (!is_companion(path)) add(path, false);
            } else if (!it->is_directory(ignored)) {
                if (!it->exists(ignored) && has_capture_extension(path.string())) add(path, true);
            } else if (is_capture_folder(path.string())) {
                add(path, true);
            } else if (!it->is_symlink(ignored)) {
                add_folder(path);
            }
        }
        if (error) add_error(folder, error.message());
    }

    std::shared_ptr<const FolderPlan> plan_for(const fs::path& folder) const {
        const std::vector<std::string> files = settings_files(folder);
        if (files.empty()) return plain_;
        auto own = std::make_shared<FolderPlan>(*plain_);
        own->settings = files;
        std::string place;
        try {
            for (const std::string& file : files)
                own->options = with_settings(own->options, read_text_file(file), file);
            place = printable(files[0]) + ", with the other options: ";
            own->plan = own->options;
        } catch (const Error& error) {
            own->error = place + error.what();
        }
        return own;
    }

    std::shared_ptr<const FolderPlan> plain_;
    std::map<std::string, std::shared_ptr<const FolderPlan>> folders_;
    std::vector<BatchInput> inputs_;
};

}  // namespace

bool has_capture_extension(const std::string& path) {
    return ends_in_any(path, {".sr", ".vcd", ".vcd.gz", ".sal", ".dsl", ".lac", ".fst"});
}

bool is_batch_folder(const std::string& path) {
    std::error_code ignored;
    return path != "-" && fs::is_directory(path, ignored) && !is_capture_folder(path);
}

std::vector<BatchInput> find_inputs(const std::vector<std::string>& paths, const CheckOptions& options) {
    if (paths.empty()) throw Error("no capture was given");
    InputFinder finder(options);
    for (const std::string& path : paths) finder.add_named(path);
    return std::move(finder).sorted();
}

std::unique_ptr<Source> open_batch_input(const BatchInput& input, unsigned threads) {
    if (!input.error.empty()) throw Error(input.error);
    const bool may_skip = !input.named && !has_capture_extension(input.path);
    std::error_code ignored;
    // An empty CSV is an export that failed; any other empty file is nothing.
    if (may_skip && !ends_in_any(input.path, {".csv"}) && fs::is_empty(input.path, ignored)) return nullptr;
    ReadOptions read = input.folder->plan.read;
    read.threads = threads;
    std::unique_ptr<Source> source;
    try {
        source = open_capture(input.path, read);
    } catch (const NotACapture&) {
        if (may_skip) {
            forget_input(input.path);  // Such as the report of an earlier run.
            return nullptr;
        }
        if (input.folder->error.empty()) throw;
    }
    if (!input.folder->error.empty()) throw Error(input.folder->error);
    return source;
}

}  // namespace lcdscope
