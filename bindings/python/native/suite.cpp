#include "bindings/python/native/suite.hpp"

#include <pybind11/stl.h>

#include <exception>
#include <vector>

#include "captures/support/error.hpp"
#include "conformance/suite/lcdscope_suite.h"

namespace lcdscope::python {
namespace {

namespace py = pybind11;

/// No exception may cross the C suite, so after the first one it plays on into nothing.
struct Player {
    py::object driver;
    std::exception_ptr failure;

    template <class... Arguments>
    static py::object call(void* self, const char* method, Arguments... arguments) {
        Player& player = *static_cast<Player*>(self);
        try {
            if (!player.failure) return player.driver.attr(method)(arguments...);
        } catch (...) {
            player.failure = std::current_exception();
        }
        return py::int_(0);
    }

    static uint8_t read(void* self) {
        const py::object code = call(self, "read");
        if (py::isinstance<py::int_>(code) && code >= py::int_(0) && code <= py::int_(0xFF))
            return code.cast<uint8_t>();
        static_cast<Player*>(self)->failure =
            std::make_exception_ptr(Error("the driver's read() must return a code from 0 to 255"));
        return 0;
    }
};

}  // namespace

void play_suite(const py::object& driver, int columns, int rows) {
    Player player{driver};
    lcdscope_driver d{&player, static_cast<uint8_t>(columns), static_cast<uint8_t>(rows)};
    const auto bind = [&](auto& slot, const char* method, auto function) {
        if (!py::getattr(driver, method, py::none()).is_none()) slot = function;
    };
    bind(d.init, "init", [](void* self) { Player::call(self, "init"); });
    bind(d.write, "write", [](void* self, uint8_t code) { Player::call(self, "write", code); });
    bind(d.clear, "clear", [](void* self) { Player::call(self, "clear"); });
    bind(d.home, "home", [](void* self) { Player::call(self, "home"); });
    bind(d.set_cursor, "set_cursor",
         [](void* self, uint8_t row, uint8_t column) { Player::call(self, "set_cursor", row, column); });
    bind(d.define_glyph, "define_glyph", [](void* self, uint8_t slot, const uint8_t* lines) {
        Player::call(self, "define_glyph", slot, std::vector<int>(lines, lines + 8));
    });
    bind(d.entry_mode, "entry_mode", [](void* self, uint8_t left_to_right, uint8_t shift) {
        Player::call(self, "entry_mode", left_to_right != 0, shift != 0);
    });
    bind(d.shift_display, "shift_display",
         [](void* self, uint8_t right) { Player::call(self, "shift_display", right != 0); });
    bind(d.move_cursor, "move_cursor",
         [](void* self, uint8_t right) { Player::call(self, "move_cursor", right != 0); });
    bind(d.display_control, "display_control", [](void* self, uint8_t on, uint8_t cursor, uint8_t blink) {
        Player::call(self, "display_control", on != 0, cursor != 0, blink != 0);
    });
    bind(d.read, "read", Player::read);
    bind(d.half_byte, "half_byte",
         [](void* self, uint8_t nibble) { Player::call(self, "half_byte", nibble); });
    bind(d.pause, "pause", [](void* self) { Player::call(self, "pause"); });
    if (lcdscope_suite_run(&d) < 0)
        throw Error("the suite needs a driver with init() and write(code), and glass of 8 to 40 columns");
    if (player.failure) std::rethrow_exception(player.failure);
}

}  // namespace lcdscope::python
