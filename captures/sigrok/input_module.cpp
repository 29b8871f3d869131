// The formats that only libsigrok reads.
#include <fmt/format.h>

#include <utility>

#include "captures/formats/formats.hpp"
#include "captures/sigrok/library.hpp"
#include "captures/stream/reader.hpp"
#include "captures/stream/resolution.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

class SigrokInputReader : public Reader {
public:
    SigrokInputReader(Input input, std::string module, const ReadOptions& options)
        : Reader(options.count_edges),
          input_(std::move(input)),
          module_name_(std::move(module)),
          module_(nullptr, SIGROK(sr_input_free)),
          session_([this](std::span<const Edge> edges, Ticks samples) {
              arrived_.insert(arrived_.end(), edges.begin(), edges.end());
              end_ = samples;
          }) {
        const sr_input_module* kind = SIGROK(sr_input_find)(module_name_.data());
        if (kind != nullptr) module_.reset(SIGROK(sr_input_new)(kind, nullptr));
        if (!module_)
            input_.fail(fmt::format("{} is not a format; sigrok-cli -L lists them", excerpt(module_name_)));
        while (arrived_.empty() && feed()) {
        }
        if (arrived_.empty() || header_.channels.empty()) fail("finds no logic samples in it");
        header_.format = module_name_ + ", through libsigrok";
        header_.timebase = counted_timebase(session_.period(), options);
        set_channel_bits(header_.channels);
    }

    std::optional<double> progress() const override { return input_.progress(); }

private:
    bool read_more() override {
        const bool more = !arrived_.empty() || feed();
        for (const Edge& edge : arrived_) add(edge.time, edge.high);
        arrived_.clear();
        return more;
    }

    bool feed() {
        if (finished_) return false;
        finished_ = input_.peek(1).empty();
        std::string bytes(input_.window());
        input_.consume(bytes.size());
        GString text{bytes.data(), bytes.size(), bytes.size() + 1};
        const int status =
            finished_ ? SIGROK(sr_input_end)(module_.get()) : SIGROK(sr_input_send)(module_.get(), &text);
        if (status != SR_OK) fail(fmt::format("cannot read it near byte {}", input_.offset()));
        sr_dev_inst* device = SIGROK(sr_input_dev_inst_get)(module_.get());
        if (device != nullptr && !std::exchange(attached_, true)) header_.channels = session_.attach(device);
        truncated_ = input_.cut();
        return !finished_;
    }

    [[noreturn]] void fail(std::string_view cause) const {
        input_.fail(
            fmt::format("libsigrok's {} module {}{}", module_name_, cause, quoted_log(take_sigrok_log())));
    }

    Input input_;
    std::string module_name_;
    std::vector<Edge> arrived_;
    // The session refers to the module's device, so it is destroyed first.
    std::unique_ptr<const sr_input, void (*)(const sr_input*)> module_;
    SigrokSession session_;
    bool attached_ = false;
    bool finished_ = false;
};

}  // namespace

std::unique_ptr<Source> open_with_sigrok(Input input, const std::string& module, const ReadOptions& options) {
    return std::make_unique<SigrokInputReader>(std::move(input), module, options);
}

}  // namespace lcdscope
