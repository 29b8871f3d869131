#include "tools/cli/console.hpp"

#include <unistd.h>

#include "tools/cli/command.hpp"

namespace lcdscope::cli {

void add_batch_arguments(CLI::App& app, BatchArguments& args, const std::string& html_help) {
    app.add_option("PATH", args.paths, "Captures, folders of them, or - for standard input")
        ->required()
        ->type_name("");
    add_format_option(app, args.format, {"text", "json", "junit"});
    app.add_option("-o,--output", args.output, "Write the report there, whole or not at all")
        ->type_name("FILE");
    app.add_option("--html", args.html, html_help)->type_name("FILE");
    app.add_option("-j,--jobs", args.jobs, "Captures to check at once (default: one per core)")
        ->check(CLI::Range(0, 4096).description(""))
        ->type_name("N");
    add_reading_options(app, args.options);
    add_judging_options(app, args.options);
}

Console::Console(const BatchArguments& args) : streams_(args.format == "text") {
    if (!args.output.empty() && args.output != "-") file_.emplace(args.output);
}

Style Console::style() const { return file_ ? Style{} : stdout_style(); }

decltype(BatchOptions::progress) Console::progress() {
    if (!is_terminal(STDERR_FILENO)) return nullptr;
    return [this](std::optional<double> share, const std::string& label) {
        const std::lock_guard lock(mutex_);
        if (bar_->due()) bar_->show(share, label);
    };
}

void Console::write(std::string_view text) {
    const std::lock_guard lock(mutex_);
    if (file_) return file_->write(text);
    if (!streams_) return hold(text);
    if (is_terminal(STDOUT_FILENO)) bar_.emplace();
    print(text);
}

void Console::hold(std::string_view text) {
    constexpr std::size_t most_in_memory = std::size_t{1} << 20;
    held_ += text;
    if (held_.size() < most_in_memory) return;
    if (!spool_) spool_.reset(std::tmpfile());
    if (!spool_) return;
    if (std::fwrite(held_.data(), 1, held_.size(), spool_.get()) != held_.size() ||
        std::fflush(spool_.get()) != 0)
        throw Error("the report does not fit in a temporary file; write it with --output");
    held_.clear();
}

void Console::complain(const std::string& message) {
    const std::lock_guard lock(mutex_);
    bar_.emplace();
    std::fprintf(stderr, "lcdscope: %s\n", message.c_str());
}

void Console::commit() {
    bar_.emplace();
    if (file_) file_->commit();
    if (spool_) std::rewind(spool_.get());
    std::array<char, 1 << 16> block;
    while (const std::size_t size = spool_ ? std::fread(block.data(), 1, block.size(), spool_.get()) : 0)
        print({block.data(), size});
    print(held_);
}

}  // namespace lcdscope::cli
