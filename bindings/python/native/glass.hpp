#pragma once

#include "conformance/controllers/screen.hpp"
#include "conformance/modules/profile.hpp"

namespace lcdscope::python {

/// A screen, and as much of its module as it takes to draw it.
struct Glass {
    Glass(Screen shown, const Profile& profile);
    /// From state(). Throws Error.
    explicit Glass(const std::string& state);

    /// As text, for pickle.
    std::string state() const;
    std::string text() const;
    /// How the screen differs from rows written as in an expectation file; empty if it does not.
    std::string difference(const std::vector<std::string>& rows) const;
    /// Whether one row holds the codes of these characters.
    bool shows(const std::string& characters) const;

    Screen screen;
    Profile looks;
};

}  // namespace lcdscope::python
