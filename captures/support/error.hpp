#pragma once

#include <stdexcept>
#include <string_view>

namespace lcdscope {

/// Bad input or bad usage. The message is whole: "FILE: PLACE: cause", with the remedy where there is one.
class Error : public std::runtime_error {
public:
    /// Messages quote names and values of any origin, so each line is made printable().
    explicit Error(std::string_view message);
};

/// The input is no capture at all, as opposed to a damaged one. A folder scan skips such files.
class NotACapture : public Error {
public:
    using Error::Error;
};

}  // namespace lcdscope
