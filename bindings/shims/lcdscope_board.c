/* It also compiles as C++. */

#include "lcdscope_board.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MCU_PINS = 256, DISPLAY_PINS = LCDSCOPE_LATCH + 1, PINS_A_PORT = 16, LONGEST_TEXT = 2048 };

/* By lcdscope_pin. */
static const char* const pin_names[DISPLAY_PINS] = {"rs", "rw", "e",  "e2",  "d0",   "d1", "d2",   "d3",
                                                    "d4", "d5", "d6", "d7",  "cs",   "wr", "rd",   "res",
                                                    "",   "",   "",   "sck", "mosi", "",   "latch"};

static struct {
    lcdscope_display* display;
    lcdscope_display_options options;
    char text[LONGEST_TEXT];
    const char* name;
    const char* save;
    uint64_t boot_ns;
    uint64_t last_look_ns;
    /* The MCU's pin for each of the display's, plus 1; 0 if there is none. */
    unsigned wires[DISPLAY_PINS];
    unsigned char written[MCU_PINS];
} board;

static void refuse(const char* what, const char* why) {
    fprintf(stderr, "lcdscope_board: %s: %s\n", what, why);
    exit(LCDSCOPE_ERROR);
}

static unsigned mcu_pin(const char* text) {
    const int on_port = text[0] == 'P' && isupper((unsigned char)text[1]);
    const char* const digits = on_port || strncmp(text, "GP", 2) == 0 ? text + 2 : text;
    char* end;
    const unsigned long number = strtoul(digits, &end, 10);
    const unsigned long pin = number + (on_port ? (unsigned)(text[1] - 'A') * PINS_A_PORT : 0);
    if (!isdigit((unsigned char)*digits) || *end != '\0' || pin >= MCU_PINS ||
        (on_port && number >= PINS_A_PORT))
        refuse(text, "this is not a pin such as 12, GP12 or PB4");
    return (unsigned)pin;
}

static uint64_t nanoseconds(const char* text) {
    static const char* const units[] = {"ns", "us", "ms", "s"};
    char* unit;
    double value = strtod(text, &unit);
    if (strcmp(text, "0") == 0) return 0;
    for (unsigned i = 0; i < 4; ++i, value *= 1000) {
        if (unit != text && strcmp(unit, units[i]) == 0 && value >= 0 && value < 4e9)
            return (uint64_t)(value + 0.5);
    }
    refuse(text, "this is not a time of under 4 s, such as 65ms");
    return 0;
}

static int take_text(const char* key, const char* value) {
    const struct {
        const char* key;
        const char** into;
    } texts[] = {{"module", &board.options.module},
                 {"size", &board.options.size},
                 {"bus", &board.options.bus},
                 {"timing", &board.options.timing},
                 {"wiring", &board.options.wiring},
                 {"address", &board.options.address},
                 {"ignore", &board.options.ignore},
                 {"name", &board.name},
                 {"save", &board.save}};
    for (unsigned i = 0; i < sizeof texts / sizeof texts[0]; ++i) {
        if (strcmp(key, texts[i].key) != 0) continue;
        *texts[i].into = value;
        return 1;
    }
    return 0;
}

static int take_wire(const char* key, const char* value) {
    for (unsigned pin = 0; pin < DISPLAY_PINS; ++pin) {
        if (strcmp(key, pin_names[pin]) != 0) continue;
        board.wires[pin] = mcu_pin(value) + 1;
        return 1;
    }
    return 0;
}

static void take_setting(char* key) {
    char* value = strchr(key, '=');
    if (value == NULL || value == key) refuse(key, "this is not a setting such as rs=12");
    *value++ = '\0';
    if (strcmp(key, "strict") == 0) {
        board.options.strict = strcmp(value, "0") != 0;
    } else if (strcmp(key, "slowest") == 0) {
        board.options.slowest = strcmp(value, "0") != 0;
    } else if (strcmp(key, "boot") == 0) {
        board.boot_ns = nanoseconds(value);
    } else if (strcmp(key, "pin_time") == 0) {
        const uint32_t time = (uint32_t)nanoseconds(value);
        board.options.pin_time_ns = time == 0 ? LCDSCOPE_NO_PIN_TIME : time;
    } else if (!take_text(key, value) && !take_wire(key, value)) {
        refuse(key, "there is no such setting; lcdscope_board.h lists them");
    }
}

lcdscope_display* lcdscope_board_display(void) {
    if (board.display != NULL) return board.display;
    const char* const more = getenv("LCDSCOPE_BOARD");
    if (snprintf(board.text, LONGEST_TEXT, "%s %s", lcdscope_board, more ? more : "") >= LONGEST_TEXT)
        refuse("the settings", "they are too long");
    for (char* word = strtok(board.text, " \t\r\n"); word != NULL; word = strtok(NULL, " \t\r\n"))
        take_setting(word);
    if (board.options.bus == NULL)
        board.options.bus = board.wires[LCDSCOPE_D0]   ? "6800-8"
                            : board.wires[LCDSCOPE_D4] ? "6800-4"
                                                       : "pcf8574";
    board.display = lcdscope_display_open(&board.options);
    if (lcdscope_display_error(board.display)) refuse("the display", lcdscope_display_error(board.display));
    lcdscope_display_set_name(board.display, board.name);
    lcdscope_display_wait_ns(board.display, board.boot_ns);
    board.last_look_ns = UINT64_MAX;
    return board.display;
}

/* The bit of `mask` that leads to the display's pin; 0 if none does. */
static uint32_t bit_for(unsigned pin, unsigned first, uint32_t mask) {
    const unsigned offset = board.wires[pin] - 1 - first;
    return board.wires[pin] > first && offset < 32 ? mask & (uint32_t)1 << offset : 0;
}

void lcdscope_board_write(unsigned first, uint32_t mask, uint32_t levels) {
    lcdscope_display* const display = lcdscope_board_display();
    uint32_t pins = 0;
    uint32_t high = 0;
    for (unsigned n = 0; n < 32 && first + n < MCU_PINS; ++n) {
        if (mask >> n & 1) board.written[first + n] = levels >> n & 1;
    }
    for (unsigned pin = 0; pin < DISPLAY_PINS; ++pin) {
        if (bit_for(pin, first, mask)) pins |= (uint32_t)1 << pin;
        if (bit_for(pin, first, levels)) high |= (uint32_t)1 << pin;
    }
    lcdscope_display_set_pins(display, pins, high);
}

uint32_t lcdscope_board_written(unsigned first) {
    uint32_t levels = 0;
    for (unsigned n = 0; n < 32 && first + n < MCU_PINS; ++n)
        levels |= (uint32_t)board.written[first + n] << n;
    return levels;
}

uint32_t lcdscope_board_read(unsigned first, uint32_t mask) {
    lcdscope_display* const display = lcdscope_board_display();
    uint32_t levels = lcdscope_board_written(first) & mask;
    uint32_t data_pins = 0;
    unsigned only = LCDSCOPE_D0;
    for (unsigned pin = LCDSCOPE_D0; pin <= LCDSCOPE_D7; ++pin) {
        if (bit_for(pin, first, mask)) only = pin;
        data_pins |= bit_for(pin, first, mask);
    }
    if (data_pins == 0) {
        lcdscope_display_set_pins(display, 0, 0); /* It takes its time all the same. */
        return levels;
    }
    const int one = (data_pins & (data_pins - 1)) == 0;
    const unsigned byte = one ? 0xFFU * (unsigned)lcdscope_display_get(display, (lcdscope_pin)only)
                              : lcdscope_display_get_data(display);
    levels &= ~data_pins;
    for (unsigned bit = 0; bit < 8; ++bit)
        levels |= byte >> bit & 1 ? bit_for(LCDSCOPE_D0 + bit, first, mask) : 0;
    return levels;
}

void lcdscope_board_wait_us(uint64_t microseconds) {
    lcdscope_display_wait_ns(lcdscope_board_display(), microseconds * 1000);
}

uint64_t lcdscope_board_now_ns(void) {
    lcdscope_display* const display = lcdscope_board_display();
    /* After a mistake time stands still, and a driver that waits for it would hang. */
    if (lcdscope_display_error(display)) refuse("the display", lcdscope_display_error(display));
    return lcdscope_display_now_ns(display) - board.boot_ns;
}

uint64_t lcdscope_board_clock_us(void) {
    const uint64_t now = lcdscope_board_now_ns();
    if (now == board.last_look_ns) lcdscope_display_wait_ns(board.display, 1000 - now % 1000);
    board.last_look_ns = lcdscope_board_now_ns();
    return board.last_look_ns / 1000;
}

static int reported(lcdscope_verdict verdict) {
    fputs(lcdscope_display_report(board.display), stdout);
    if (board.save != NULL && !lcdscope_display_save_vcd(board.display, board.save))
        refuse("save", lcdscope_display_error(board.display));
    return (int)verdict;
}

int lcdscope_board_check(void) { return reported(lcdscope_display_check(lcdscope_board_display())); }

int lcdscope_board_certify(void) { return reported(lcdscope_display_certify(lcdscope_board_display(), 1)); }
