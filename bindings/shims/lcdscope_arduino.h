// Plays the suite through any class with the functions of Arduino's LiquidCrystal, on a board or on the host:
//
//     lcdscope_suite_play(lcd, 16, 2);
//     lcdscope_suite_play(lcd, 16, 2, [] { lcd.init(); });  // If begin(16, 2) is not what starts it.
//
// The class needs write(uint8_t). A scenario is skipped if it lacks another function that is needed. C++11.

#ifndef LCDSCOPE_ARDUINO_H
#define LCDSCOPE_ARDUINO_H

#include "lcdscope_suite.h"

namespace lcdscope_arduino {

template <class Lcd>
struct Adapter {
    Lcd& lcd;
    lcdscope_driver driver;
    void (*start)();

    static Adapter& at(void* self) { return *static_cast<Adapter*>(self); }
};

// Defines NAME(adapter, lcd, 0), which does the rest only if the class has the functions that TRIAL calls.
#define LCDSCOPE_IF_IT_HAS(name, trial, ...)                                 \
    template <class Lcd>                                                     \
    auto name(Adapter<Lcd>& adapter, Lcd& lcd, int)->decltype(void(trial)) { \
        using A = Adapter<Lcd>;                                              \
        lcdscope_driver& d = adapter.driver;                                 \
        (void)lcd;                                                           \
        __VA_ARGS__;                                                         \
    }                                                                        \
    template <class Lcd>                                                     \
    void name(Adapter<Lcd>&, Lcd&, long) {}

// clang-format off
LCDSCOPE_IF_IT_HAS(bind_begin, lcd.begin(16, 2),
    d.init = [](void* self) { A::at(self).lcd.begin(A::at(self).driver.columns, A::at(self).driver.rows); })
LCDSCOPE_IF_IT_HAS(bind_clear, lcd.clear(),
    d.clear = [](void* self) { A::at(self).lcd.clear(); })
LCDSCOPE_IF_IT_HAS(bind_home, lcd.home(),
    d.home = [](void* self) { A::at(self).lcd.home(); })
LCDSCOPE_IF_IT_HAS(bind_cursor, lcd.setCursor(0, 0),
    d.set_cursor = [](void* self, uint8_t row, uint8_t column) { A::at(self).lcd.setCursor(column, row); })
// A const pattern means one in flash to some classes, and most leave the address counter in CGRAM.
LCDSCOPE_IF_IT_HAS(bind_glyph, (lcd.createChar(0, static_cast<uint8_t*>(nullptr)), lcd.setCursor(0, 0)),
    d.define_glyph = [](void* self, uint8_t slot, const uint8_t* lines) {
        A::at(self).lcd.createChar(slot, const_cast<uint8_t*>(lines));
        A::at(self).lcd.setCursor(0, 0);
    })
LCDSCOPE_IF_IT_HAS(bind_entry, (lcd.rightToLeft(), lcd.autoscroll()),
    d.entry_mode = [](void* self, uint8_t left_to_right, uint8_t shift) {
        Lcd& it = A::at(self).lcd;
        left_to_right ? void(it.leftToRight()) : void(it.rightToLeft());
        shift ? void(it.autoscroll()) : void(it.noAutoscroll());
    })
LCDSCOPE_IF_IT_HAS(bind_shift, lcd.scrollDisplayLeft(),
    d.shift_display = [](void* self, uint8_t right) {
        right ? void(A::at(self).lcd.scrollDisplayRight()) : void(A::at(self).lcd.scrollDisplayLeft());
    })
LCDSCOPE_IF_IT_HAS(bind_move, lcd.moveCursorLeft(),
    d.move_cursor = [](void* self, uint8_t right) {
        right ? void(A::at(self).lcd.moveCursorRight()) : void(A::at(self).lcd.moveCursorLeft());
    })
LCDSCOPE_IF_IT_HAS(bind_control, (lcd.display(), lcd.cursor(), lcd.blink()),
    d.display_control = [](void* self, uint8_t on, uint8_t cursor, uint8_t blink) {
        Lcd& it = A::at(self).lcd;
        cursor ? void(it.cursor()) : void(it.noCursor());
        blink ? void(it.blink()) : void(it.noBlink());
        on ? void(it.display()) : void(it.noDisplay());
    })
LCDSCOPE_IF_IT_HAS(bind_read, lcd.read(),
    d.read = [](void* self) { return static_cast<uint8_t>(A::at(self).lcd.read()); })
// clang-format on
#undef LCDSCOPE_IF_IT_HAS

}  // namespace lcdscope_arduino

/// Returns as lcdscope_suite_run() does. A class may have read() and yet no R/W line, so reading back is
/// played only with `can_read`.
template <class Lcd>
int lcdscope_suite_play(Lcd& lcd, uint8_t columns, uint8_t rows, void (*start)() = nullptr,
                        bool can_read = false) {
    using namespace lcdscope_arduino;
    using A = Adapter<Lcd>;
    A adapter = {lcd, lcdscope_driver(), start};
    lcdscope_driver& d = adapter.driver;
    d.self = &adapter;
    d.columns = columns;
    d.rows = rows;
    d.write = [](void* self, uint8_t code) { A::at(self).lcd.write(code); };
    bind_begin(adapter, lcd, 0);
    if (start) d.init = [](void* self) { A::at(self).start(); };
    bind_clear(adapter, lcd, 0);
    bind_home(adapter, lcd, 0);
    bind_cursor(adapter, lcd, 0);
    bind_glyph(adapter, lcd, 0);
    bind_entry(adapter, lcd, 0);
    bind_shift(adapter, lcd, 0);
    bind_move(adapter, lcd, 0);
    bind_control(adapter, lcd, 0);
    if (can_read) bind_read(adapter, lcd, 0);
    return lcdscope_suite_run(&d);
}

#endif
