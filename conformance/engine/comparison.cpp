#include "conformance/engine/comparison.hpp"

#include <fmt/format.h>

#include <deque>

namespace lcdscope {
namespace {

/// One capture's writes, on demand. Reads are left out: how often a flag is polled is no difference.
class WriteStream final : private Observer {
public:
    WriteStream(const std::string& path, const Plan& plan, OnProgress progress)
        : progress_(std::move(progress)), run_(path, plan, this) {}

    std::optional<Step> next() {
        while (writes_.empty() && !result_) {
            advance();
        }
        if (writes_.empty()) return std::nullopt;
        const Step step = writes_.front();
        writes_.pop_front();
        return step;
    }

    Result finish() {
        wanted_ = false;
        while (!result_) advance();
        return std::move(*result_);
    }

private:
    void advance() {
        if (!run_.advance()) result_ = run_.finish();
        progress_(run_.source().progress());
    }

    void on_step(const Step& step, const Display& /*display*/) override {
        if (wanted_ && step.operation.is_write() && !step.operation.uncertain) writes_.push_back(step);
    }

    std::deque<Step> writes_;
    bool wanted_ = true;
    std::optional<Result> result_;
    OnProgress progress_;
    Run run_;
};

bool same_write(const Operation& a, const Operation& b) {
    return a.access == b.access && a.chip == b.chip && ((a.value ^ b.value) & a.known & b.known) == 0;
}

void compare_memory(Comparison& comparison) {
    const Result& a = comparison.results[0];
    const Result& b = comparison.results[1];
    for (int chip = 0; chip < 2; ++chip) {
        const auto add = [&](Ram ram, auto memory, auto writers) {
            for (int address = 0; address < static_cast<int>((a.display.chips[chip].*memory).size());
                 ++address) {
                const std::array values{(a.display.chips[chip].*memory)[address],
                                        (b.display.chips[chip].*memory)[address]};
                if (values[0] == values[1]) continue;
                comparison.memory.push_back(
                    {ram,
                     chip,
                     address,
                     values,
                     {(a.writers[chip].*writers)[address], (b.writers[chip].*writers)[address]}});
            }
        };
        add(Ram::ddram, &Controller::ddram, &Writers::ddram);
        add(Ram::cgram, &Controller::cgram, &Writers::cgram);
    }
}

}  // namespace

Comparison compare(const std::string& path_a, const std::string& path_b, const Plan& plan,
                   const OnProgress& progress) {
    std::array<double, 2> shares{};
    const auto progress_of = [&](std::size_t which) {
        return [&, which](std::optional<double> share) {
            shares[which] = share.value_or(0);
            if (progress) progress(share ? std::optional((shares[0] + shares[1]) / 2) : std::nullopt);
        };
    };
    WriteStream a(path_a, plan, progress_of(0));
    WriteStream b(path_b, plan, progress_of(1));
    Comparison comparison;
    for (;; ++comparison.equal_writes) {
        const std::array writes{a.next(), b.next()};
        if (writes[0] && writes[1] && same_write(writes[0]->operation, writes[1]->operation)) continue;
        if (writes[0] || writes[1]) comparison.first_writes = writes;
        break;
    }
    comparison.results = {a.finish(), b.finish()};
    const auto& [first, second] = comparison.results;
    const Geometry glass =
        (first.screen.cells.size() >= second.screen.cells.size() ? first : second).screen.geometry;
    comparison.screens = {screen_of(first.display, glass), screen_of(second.display, glass)};
    for (int i = 0; i < glass.rows * glass.columns; ++i) {
        if (comparison.screens[0].cells[i].code != comparison.screens[1].cells[i].code)
            comparison.cells.push_back(i);
    }
    compare_memory(comparison);
    for (const std::string_view key : flag_keys) {
        const auto in_a = flag_value(first.display, key);
        const auto in_b = flag_value(second.display, key);
        if (in_a && in_b && in_a != in_b)
            comparison.settings.push_back(fmt::format("{}: A has {}, B has {}", key, *in_a, *in_b));
    }
    return comparison;
}

}  // namespace lcdscope
