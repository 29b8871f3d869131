#include "example_lcd.h"

enum { INSTRUCTION = 0, DATA = 1 };

/* The longest that any of the datasheets asks for, rounded up. */
enum {
    POWER_ON_MS = 500,
    WAKE_UP_1_US = 4200,
    WAKE_UP_2_US = 110,
    SHORT_US = 65,
    CLEAR_US = 6300,
    HOME_US = 2200
};

static void put_nibble(uint8_t rs, uint8_t nibble) {
    board_set(BOARD_RS, rs);
    board_set(BOARD_RW, 0);
    board_put_nibble(nibble);
    board_delay_us(1); /* address set-up */
    board_set(BOARD_E, 1);
    board_delay_us(1); /* pulse width */
    board_set(BOARD_E, 0);
    board_delay_us(1); /* hold */
}

static uint8_t get_byte(uint8_t rs) {
    uint8_t value = 0;
    board_release_data();
    board_set(BOARD_RS, rs);
    board_set(BOARD_RW, 1);
    for (uint8_t half = 0; half < 2; ++half) {
        board_delay_us(1);
        board_set(BOARD_E, 1);
        board_delay_us(1); /* read delay */
        value = (uint8_t)(value << 4 | board_get_nibble());
        board_set(BOARD_E, 0);
    }
    board_delay_us(1);
    return value;
}

static void finish(const example_lcd* lcd, uint16_t microseconds) {
    if (!lcd->can_read) {
        board_delay_us(microseconds);
        return;
    }
    /* Bounded, so that a missing display cannot hang the firmware. */
    for (uint16_t polls = 0; polls < 1000 && (get_byte(INSTRUCTION) & 0x80); ++polls) board_delay_us(10);
    board_delay_us(8); /* The address counter lags the flag. */
}

static void send(const example_lcd* lcd, uint8_t rs, uint8_t value, uint16_t microseconds) {
    put_nibble(rs, value >> 4);
    put_nibble(rs, value & 0x0F);
    finish(lcd, microseconds);
}

static void command(const example_lcd* lcd, int code) { send(lcd, INSTRUCTION, (uint8_t)code, SHORT_US); }

static void lcd_write(void* self, uint8_t code) { send(self, DATA, code, SHORT_US); }

static void lcd_clear(void* self) { send(self, INSTRUCTION, 0x01, CLEAR_US); }

static void lcd_home(void* self) { send(self, INSTRUCTION, 0x02, HOME_US); }

static void lcd_entry_mode(void* self, uint8_t left_to_right, uint8_t shift) {
    command(self, 0x04 | left_to_right << 1 | shift);
}

static void lcd_display_control(void* self, uint8_t on, uint8_t cursor, uint8_t blink) {
    command(self, 0x08 | on << 2 | cursor << 1 | blink);
}

static void lcd_move_cursor(void* self, uint8_t right) { command(self, 0x10 | right << 2); }

static void lcd_shift_display(void* self, uint8_t right) { command(self, 0x18 | right << 2); }

/* The third and fourth rows continue the first and second. */
static void lcd_set_cursor(void* self, uint8_t row, uint8_t column) {
    const example_lcd* lcd = self;
    command(lcd, 0x80 | (row % 2 * 0x40 + row / 2 * lcd->columns + column));
}

static void lcd_define_glyph(void* self, uint8_t slot, const uint8_t lines[8]) {
    command(self, 0x40 | slot << 3);
    for (uint8_t line = 0; line < 8; ++line) lcd_write(self, lines[line]);
    lcd_set_cursor(self, 0, 0); /* back to DDRAM */
}

static uint8_t lcd_read(void* self) {
    const uint8_t code = get_byte(DATA);
    finish(self, SHORT_US);
    return code;
}

static void lcd_half_byte(void* self, uint8_t nibble) {
    (void)self;
    put_nibble(INSTRUCTION, nibble);
}

static void lone_nibble(uint8_t nibble, uint16_t microseconds) {
    put_nibble(INSTRUCTION, nibble);
    board_delay_us(microseconds);
}

static void lcd_init(void* self) {
    const example_lcd* lcd = self;
    board_set(BOARD_E, 0);
    for (uint16_t ms = 0; ms < POWER_ON_MS; ++ms) board_delay_us(1000);
    /* Three wake-ups reach 8-bit mode from any state. The busy flag is not valid until they are done. */
    lone_nibble(0x3, WAKE_UP_1_US);
    lone_nibble(0x3, WAKE_UP_2_US);
    lone_nibble(0x3, SHORT_US);
    lone_nibble(0x2, SHORT_US);
    command(lcd, lcd->rows > 1 ? 0x28 : 0x20);
    lcd_display_control(self, 0, 0, 0);
    lcd_clear(self);
    lcd_entry_mode(self, 1, 0);
    lcd_display_control(self, 1, 0, 0);
}

lcdscope_driver example_driver(example_lcd* lcd) {
    const lcdscope_driver driver = {
        .self = lcd,
        .columns = lcd->columns,
        .rows = lcd->rows,
        .init = lcd_init,
        .write = lcd_write,
        .clear = lcd_clear,
        .home = lcd_home,
        .set_cursor = lcd_set_cursor,
        .define_glyph = lcd_define_glyph,
        .entry_mode = lcd_entry_mode,
        .shift_display = lcd_shift_display,
        .move_cursor = lcd_move_cursor,
        .display_control = lcd_display_control,
        .read = lcd->can_read ? lcd_read : 0,
        .half_byte = lcd_half_byte,
    };
    return driver;
}
