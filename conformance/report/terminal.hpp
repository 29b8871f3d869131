#pragma once

#include <string>
#include <vector>

#include "conformance/controllers/screen.hpp"

namespace lcdscope {

struct Style {
    bool colour = false;

    enum class Ink : std::uint8_t { red, yellow, green, cyan, dim, bold, marked };
    std::string paint(Ink ink, std::string_view text) const;
};

using Lines = std::vector<std::string>;

/// The screen in a frame. Cells whose index is in `marked` stand out, and get carets on a line below.
Lines framed(const Screen& screen, const Style& style, const std::vector<int>& marked = {});

/// Two screens under their titles with the same cells marked: side by side, or stacked if they are too wide.
std::string compared(const std::string& left_title, const Screen& left, const std::string& right_title,
                     const Screen& right, const std::vector<int>& marked, const Style& style);

/// `right` continues each line of `left`, padded to the widest.
std::string beside(const Lines& left, const Lines& right);

/// "1 warning", "2 warnings".
std::string counted(std::uint64_t count, std::string_view noun);

}  // namespace lcdscope
