/* Each scenario starts on a blank screen and returns 0 if the driver lacks a function that it needs. It is
 * followed by a marker such as "<C=20x4>", written as text, by which `lcdscope certify --suite` finds it. */

#include "lcdscope_suite.h"

typedef const lcdscope_driver* driver;

static void put_text(driver d, const char* text) {
    for (; *text != '\0'; ++text) d->write(d->self, (uint8_t)*text);
}

static void put_at(driver d, uint8_t column, const char* text) {
    d->set_cursor(d->self, 0, column);
    put_text(d, text);
}

static int cold_start(driver d) {
    put_text(d, "Cold");
    return 1;
}

/* Whatever nibble completes an 8 makes Set DDRAM Address, which harms nothing. */
static int restart(driver d) {
    if (!d->half_byte) return 0;
    put_text(d, "Before");
    d->half_byte(d->self, 0x8);
    d->init(d->self);
    put_text(d, "Warm");
    return 1;
}

/* As when a script is run again, or the MCU alone is reset while the bus is quiet. */
static int rerun(driver d) {
    put_text(d, "Previous");
    d->init(d->self);
    put_text(d, "Again");
    return 1;
}

static int corners(driver d) {
    if (!d->set_cursor) return 0;
    for (uint8_t row = d->rows; row-- > 0;) {
        d->set_cursor(d->self, row, (uint8_t)(d->columns - 1));
        d->write(d->self, (uint8_t)('a' + row));
        d->set_cursor(d->self, row, 0);
        d->write(d->self, (uint8_t)('A' + row));
    }
    return 1;
}

static int full_screen(driver d) {
    if (!d->set_cursor) return 0;
    for (uint8_t row = 0; row < d->rows; ++row) {
        for (uint8_t column = 0; column < d->columns; ++column) {
            /* One row may be two halves that are not adjacent in DDRAM. */
            if (column == 0 || (d->rows == 1 && column == d->columns / 2))
                d->set_cursor(d->self, row, column);
            d->write(d->self, (uint8_t)((row % 2 == 0 ? 'A' : 'a') + (row * 7 + column) % 26));
        }
    }
    return 1;
}

static int clear_then_write(driver d) {
    if (!d->clear) return 0;
    put_text(d, "Leftover");
    d->clear(d->self);
    put_text(d, "Clear");
    return 1;
}

static int home_then_write(driver d) {
    if (!d->home) return 0;
    put_text(d, "Name");
    if (d->shift_display) d->shift_display(d->self, 1);
    d->home(d->self);
    put_text(d, "Ho");
    return 1;
}

static int glyphs_then_text(driver d) {
    if (!d->define_glyph) return 0;
    for (uint8_t slot = 0; slot < 8; ++slot) {
        uint8_t lines[8];
        for (uint8_t line = 0; line < 8; ++line) lines[line] = (uint8_t)(((slot * 8 + line) * 11 + 5) % 31);
        d->define_glyph(d->self, slot, lines);
    }
    put_text(d, "Own ");
    d->write(d->self, 0);
    d->write(d->self, 3);
    d->write(d->self, 7);
    return 1;
}

static int right_to_left(driver d) {
    if (!d->set_cursor || !d->entry_mode) return 0;
    d->entry_mode(d->self, 0, 0);
    put_at(d, 4, "tfeL");
    d->entry_mode(d->self, 1, 0);
    put_at(d, 5, " R");
    return 1;
}

static int autoscroll(driver d) {
    if (!d->set_cursor || !d->entry_mode) return 0;
    put_at(d, 3, "Au");
    d->entry_mode(d->self, 1, 1);
    put_text(d, "to");
    d->entry_mode(d->self, 1, 0);
    return 1;
}

static int display_shift(driver d) {
    if (!d->set_cursor || !d->shift_display) return 0;
    put_at(d, 2, "Shift");
    d->shift_display(d->self, 0);
    d->shift_display(d->self, 0);
    d->shift_display(d->self, 1);
    return 1;
}

static int cursor_shift(driver d) {
    if (!d->move_cursor) return 0;
    put_text(d, "M");
    d->move_cursor(d->self, 1);
    put_text(d, "ve");
    for (uint8_t step = 0; step < 3; ++step) d->move_cursor(d->self, 0);
    put_text(d, "o");
    return 1;
}

static int display_control(driver d) {
    if (!d->display_control) return 0;
    d->display_control(d->self, 0, 0, 0);
    put_text(d, "Lit");
    d->display_control(d->self, 1, 1, 0);
    d->display_control(d->self, 1, 0, 1);
    return 1;
}

static int read_back(driver d) {
    uint8_t codes[4];
    if (!d->set_cursor || !d->read) return 0;
    put_text(d, "Read");
    d->set_cursor(d->self, 0, 0);
    for (uint8_t i = 0; i < 4; ++i) codes[i] = d->read(d->self);
    d->set_cursor(d->self, 0, 4);
    for (uint8_t i = 0; i < 4; ++i) d->write(d->self, codes[i]);
    return 1;
}

static void put_marker(driver d, char letter, char sign) {
    char marker[] = "<?=00x0>";
    marker[1] = letter;
    marker[2] = sign;
    marker[3] = (char)('0' + d->columns / 10);
    marker[4] = (char)('0' + d->columns % 10);
    marker[6] = (char)('0' + d->rows);
    /* Markers that all came in one place would look like a screen that is cleared and redrawn in a loop. */
    if (d->set_cursor) d->set_cursor(d->self, d->rows > 1 && letter % 2 == 0, 0);
    put_text(d, marker);
}

/* An SSD1311's Clear Display is not said to undo a display shift; Return Home is. */
static void blank(driver d, int shifted) {
    if (shifted && d->home) d->home(d->self);
    if (d->clear) {
        d->clear(d->self);
    } else {
        d->init(d->self);
    }
}

int lcdscope_suite_run(const lcdscope_driver* d) {
    static int (*const scenarios[])(driver) = {
        cold_start,      restart,          corners,       full_screen, clear_then_write,
        home_then_write, glyphs_then_text, right_to_left, autoscroll,  display_shift,
        cursor_shift,    display_control,  read_back,     rerun,
    };
    const uint8_t count = sizeof scenarios / sizeof scenarios[0];
    int skipped = 0;
    if (!d || !d->init || !d->write || d->columns < 8 || d->columns > 40 || d->rows < 1 || d->rows > 4)
        return -1;
    d->init(d->self);
    for (uint8_t i = 0; i < count; ++i) {
        const int played = scenarios[i](d);
        if (played && d->pause) d->pause(d->self);
        put_marker(d, (char)('A' + i), played ? '=' : '-');
        if (played && scenarios[i] == display_control) d->display_control(d->self, 1, 0, 0);
        blank(d, played && (scenarios[i] == autoscroll || scenarios[i] == display_shift));
        skipped += !played;
        if (i > 0) continue;
        /* Says which scenario is the last, which tells a capture that is cut short from an older suite. */
        put_marker(d, (char)('A' + count - 1), '?');
        blank(d, 0);
    }
    return skipped;
}
