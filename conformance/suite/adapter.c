/* A starter adapter. Put a call to your driver in each function, and call run_lcd_suite() once at start-up.
 * Take out of the struct what your driver cannot do: those scenarios are then skipped. lcdscope_suite.h says
 * what each function must do. */

#include "lcdscope_suite.h"

static void adapt_init(void* self) { (void)self; /* lcd_init(); */ }

static void adapt_write(void* self, uint8_t code) { (void)self, (void)code; /* lcd_putc(code); */ }

static void adapt_clear(void* self) { (void)self; /* lcd_clear(); */ }

static void adapt_home(void* self) { (void)self; /* lcd_home(); */ }

static void adapt_set_cursor(void* self, uint8_t row, uint8_t column) {
    (void)self, (void)row, (void)column; /* lcd_gotoxy(column, row); */
}

static void adapt_define_glyph(void* self, uint8_t slot, const uint8_t lines[8]) {
    /* Most drivers leave the address counter in CGRAM, so set an address afterwards. */
    (void)self, (void)slot, (void)lines; /* lcd_create_char(slot, lines); lcd_gotoxy(0, 0); */
}

int run_lcd_suite(void) {
    static const lcdscope_driver driver = {
        .columns = 16,
        .rows = 2,
        .init = adapt_init,
        .write = adapt_write,
        .clear = adapt_clear,
        .home = adapt_home,
        .set_cursor = adapt_set_cursor,
        .define_glyph = adapt_define_glyph,
        /* Also: entry_mode, shift_display, move_cursor, display_control, read, half_byte, pause. */
    };
    return lcdscope_suite_run(&driver);
}
