#pragma once

#include "bindings/python/native/glass.hpp"

namespace lcdscope::python {

/// A module's controllers, taking whole bytes with no bus and no time. Members throw Error.
class Model {
public:
    /// A `running` one starts as a capture finds it, with nothing known; any other as after power-on.
    Model(const std::string& module, const std::string& size, bool running);

    /// `access` is spelled as in a listing. Returns the operation in words, and the answer to a read.
    std::pair<std::string, Byte> step(const std::string& access, std::uint8_t value, std::uint8_t known,
                                      int chip);
    /// The codes that show `text` in the ROM now selected.
    std::vector<std::uint8_t> encode(const std::string& text, int chip) const;

    Glass glass() const { return {screen_of(display_, geometry_), *profile_}; }
    std::vector<Controller> chips() const;

private:
    void require_chip(int chip) const;

    std::shared_ptr<const Profile> profile_;
    Geometry geometry_;
    Display display_;
};

}  // namespace lcdscope::python
