// The core's constants B0 to B11111111, which older drivers use in place of binary literals.

#ifndef Binary_h
#define Binary_h

// LCDSCOPE_DIGITS_n(NAME, VALUE) lists NAME and all that up to n more digits make of it.
// clang-format off
#define LCDSCOPE_DIGITS_0(name, value) name = (value),
#define LCDSCOPE_DIGITS_1(n, v) n = (v), LCDSCOPE_DIGITS_0(n##0, 2 * (v)) LCDSCOPE_DIGITS_0(n##1, 2 * (v) + 1)
#define LCDSCOPE_DIGITS_2(n, v) n = (v), LCDSCOPE_DIGITS_1(n##0, 2 * (v)) LCDSCOPE_DIGITS_1(n##1, 2 * (v) + 1)
#define LCDSCOPE_DIGITS_3(n, v) n = (v), LCDSCOPE_DIGITS_2(n##0, 2 * (v)) LCDSCOPE_DIGITS_2(n##1, 2 * (v) + 1)
#define LCDSCOPE_DIGITS_4(n, v) n = (v), LCDSCOPE_DIGITS_3(n##0, 2 * (v)) LCDSCOPE_DIGITS_3(n##1, 2 * (v) + 1)
#define LCDSCOPE_DIGITS_5(n, v) n = (v), LCDSCOPE_DIGITS_4(n##0, 2 * (v)) LCDSCOPE_DIGITS_4(n##1, 2 * (v) + 1)
#define LCDSCOPE_DIGITS_6(n, v) n = (v), LCDSCOPE_DIGITS_5(n##0, 2 * (v)) LCDSCOPE_DIGITS_5(n##1, 2 * (v) + 1)
#define LCDSCOPE_DIGITS_7(n, v) n = (v), LCDSCOPE_DIGITS_6(n##0, 2 * (v)) LCDSCOPE_DIGITS_6(n##1, 2 * (v) + 1)
enum { LCDSCOPE_DIGITS_7(B0, 0) LCDSCOPE_DIGITS_7(B1, 1) };
// clang-format on

#endif
