#pragma once

// Controllers that lcdscope has no model of, but whose traffic can be told from that of those it has.

#include "conformance/detect/fit.hpp"

namespace lcdscope {

struct ForeignController {
    std::string_view name;
    std::string_view evidence;
};

/// Follows the operations of a capture. Each sign is a sequence that means nothing to any family of ours.
class ForeignSigns {
public:
    /// Gives the controller with the operation that completes a sign.
    std::optional<ForeignController> take(const Operation& operation);

private:
    std::optional<ForeignController> take_instruction(std::uint8_t code);

    std::uint8_t function_set_ = 0;
    /// The latest instruction, unless data has come since.
    Byte previous_;
    bool after_two_addresses_ = false;
    int graphic_rows_ = 0;
    bool four_lines_under_bit_2_ = false;
    bool extended_under_bit_1_ = false;
    bool drive_settings_ = false;
};

/// A line for describe_channels() if two channels carry such a controller's serial traffic; else empty.
std::string describe_foreign_serial(const Header& header, const Excerpt& excerpt);

}  // namespace lcdscope
