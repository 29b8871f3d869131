#pragma once

// `check` for any number of files and folders.

#include "conformance/batch/in_order.hpp"
#include "conformance/engine/check.hpp"

namespace lcdscope {

struct BatchOptions {
    /// 0 for every core.
    unsigned jobs = 0;
    /// Write the plain expectation beside each capture, where it is missing or differs.
    bool update = false;
    /// Called often, from any thread, with the share that is done (if known) and the file in hand.
    std::function<void(std::optional<double>, const std::string&)> progress;
};

struct Checked {
    Result result;
    /// What BatchOptions::update did or refused to do: "wrote boot.expect".
    std::string update;
};

/// Checks each capture with the expectation and the lcdscope.toml beside it; a bad file gives an error
/// result. `render` runs on any thread, and the deliveries that it returns run one at a time in sorted path
/// order. Returns how many files were skipped as not being captures. Throws Error for a mistake in the
/// options.
std::size_t check_each(const std::vector<std::string>& paths, const CheckOptions& options,
                       const BatchOptions& batch, const std::function<Delivery(Checked)>& render);

/// The same, keeping every result.
std::vector<Result> check_all(const std::vector<std::string>& paths, const CheckOptions& options = {},
                              const BatchOptions& batch = {});

/// The findings and their consequences as one list.
std::vector<Finding> all_findings(const Result& result);

/// The finding that says that the capture may not show what the display got; null if there is none.
const Finding* capture_doubt(const Result& result);

}  // namespace lcdscope
