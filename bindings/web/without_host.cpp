// What stands in for the parts of captures/ that need a native library or another program.

#include <fmt/format.h>

#include "captures/formats/formats.hpp"
#include "captures/io/subprocess.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {

std::unique_ptr<ByteStream> output_of(std::vector<std::string> /*command*/, const File& /*file*/,
                                      std::string /*failure*/) {
    return nullptr;
}

std::unique_ptr<Source> open_with_sigrok(Input input, const std::string& module,
                                         const ReadOptions& /*options*/) {
    input.fail(
        fmt::format("the format {} needs libsigrok, which only the native lcdscope has; open the file in "
                    "PulseView and save it as .sr",
                    excerpt(module)));
}

}  // namespace lcdscope
