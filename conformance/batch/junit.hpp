#pragma once

#include <span>

#include "conformance/engine/result.hpp"

namespace lcdscope {

struct TestCase {
    std::string group;
    std::string name;
    /// Inconclusive shows as skipped.
    Verdict verdict = Verdict::pass;
    std::string type;     ///< The first rule.
    std::string message;  ///< One line.
    std::string details;
};

/// JUnit XML as Jenkins, GitLab and GitHub's reporters read it. Valid whatever bytes the texts hold.
std::string junit_report(std::string_view suite, std::span<const TestCase> cases);

}  // namespace lcdscope
