#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <sstream>

namespace lcdscope {

/// A whole number from `from` to `to`, both included. Only inside a property.
inline int pick(int from, int to) { return *rc::gen::resize(100, rc::gen::inRange(from, to + 1)); }

/// For EXPECT_TRUE: runs a RapidCheck property on a fixed seed.
template <typename Property>
testing::AssertionResult holds(const Property& property, int cases) {
    rc::detail::TestParams params;
    params.seed = 44780;
    params.maxSuccess = cases;
    params.disableShrinking = true;
    const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, params);
    if (result.template is<rc::detail::SuccessResult>()) return testing::AssertionSuccess();
    if (result.template is<rc::detail::FailureResult>()) {
        return testing::AssertionFailure() << result.template get<rc::detail::FailureResult>().description;
    }
    std::ostringstream message;
    rc::detail::printResultMessage(result, message);
    return testing::AssertionFailure() << message.str();
}

}  // namespace lcdscope
