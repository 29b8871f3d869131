#include "conformance/batch/companions.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

/// A dangling link counts, so that it is an error and not a check that is quietly left out.
std::string if_present(const std::string& path) {
    std::error_code ignored;
    return std::filesystem::exists(std::filesystem::symlink_status(path, ignored)) ? path : "";
}

Companions companions_named(const std::string& name) {
    return {if_present(name + ".expect"), if_present(name + ".expect.toml")};
}

}  // namespace

std::string Companions::names() const {
    return printable(plain + (plain.empty() || toml.empty() ? "" : " and ") + toml);
}

std::string capture_stem(const std::string& capture) {
    std::filesystem::path path(capture);
    if (lower_case(path.extension().string()) == ".gz") path.replace_extension();
    return path.replace_extension().string();
}

Companions find_companions(const std::string& capture) {
    const Companions exact = companions_named(capture);
    return exact.any() ? exact : companions_named(capture_stem(capture));
}

std::shared_ptr<const Expectation> load_companions(const Companions& companions) {
    if (!companions.any()) return nullptr;
    Expectation expectation = load_expectation(companions.toml.empty() ? companions.plain : companions.toml);
    if (!companions.toml.empty() && !companions.plain.empty()) {
        if (expectation.final_screen)
            throw Error(fmt::format("{} both give the final screen; keep it in one", companions.names()));
        expectation.final_screen = load_expectation(companions.plain).final_screen;
    }
    return std::make_shared<Expectation>(std::move(expectation));
}

}  // namespace lcdscope
