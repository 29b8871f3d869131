#pragma once

#include <stdexcept>

namespace lcdscope {

/// Bad input or bad usage. The message is whole: "FILE: PLACE: cause", with the remedy where there is one.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The input is no capture at all, as opposed to a damaged one. A folder scan skips such files.
class NotACapture : public Error {
public:
    using Error::Error;
};

}  // namespace lcdscope
