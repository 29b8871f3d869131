#pragma once

#include <span>
#include <string_view>

namespace lcdscope {

/// A file compiled into the program by CMake's lcdscope_embed().
struct EmbeddedFile {
    std::string_view name;
    std::string_view bytes;
};

/// The bytes of the file called `name`; empty if there is none.
constexpr std::string_view embedded(std::span<const EmbeddedFile> files, std::string_view name) {
    for (const EmbeddedFile& file : files) {
        if (file.name == name) return file.bytes;
    }
    return {};
}

}  // namespace lcdscope
