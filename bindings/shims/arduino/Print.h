// Stands in for Arduino's Print, and for as much of its String as is needed to print one.

#ifndef Print_h
#define Print_h

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <string>

#define DEC 10
#define HEX 16
#define OCT 8
#define BIN 2

class __FlashStringHelper;
#define F(text) (reinterpret_cast<const __FlashStringHelper*>(text))

class String : public std::string {
public:
    String(const char* text = "") : std::string(text) {}
    String(const std::string& text) : std::string(text) {}
    explicit String(long number) : std::string(std::to_string(number)) {}
    char charAt(unsigned int index) const { return index < size() ? (*this)[index] : '\0'; }
};

class Print {
public:
    virtual ~Print() {}
    virtual size_t write(uint8_t code) = 0;
    virtual size_t write(const uint8_t* codes, size_t count) {
        size_t done = 0;
        while (done < count && write(codes[done]) != 0) ++done;
        return done;
    }
    size_t write(const char* text, size_t count) {
        return write(reinterpret_cast<const uint8_t*>(text), count);
    }
    size_t write(const char* text) { return text ? write(text, strlen(text)) : 0; }
    virtual void flush() {}

    size_t print(const char* text) { return write(text); }
    size_t print(const __FlashStringHelper* text) { return write(reinterpret_cast<const char*>(text)); }
    size_t print(const String& text) { return write(text.data(), text.size()); }
    size_t print(char code) { return write(static_cast<uint8_t>(code)); }
    size_t print(unsigned char number, int base = DEC) {
        return print(static_cast<unsigned long>(number), base);
    }
    size_t print(unsigned int number, int base = DEC) {
        return print(static_cast<unsigned long>(number), base);
    }
    size_t print(int number, int base = DEC) { return print(static_cast<long>(number), base); }

    size_t print(long number, int base = DEC) {
        if (base == DEC) return print(String(number));
        return print(static_cast<unsigned long>(static_cast<uint32_t>(number)), base);
    }

    size_t print(unsigned long number, int base = DEC) {
        if (base < 2 || base > 36) base = DEC;
        const size_t before = number >= static_cast<unsigned>(base) ? print(number / base, base) : 0;
        const int digit = static_cast<int>(number % base);
        return before + print(static_cast<char>(digit < 10 ? '0' + digit : 'A' + digit - 10));
    }

    size_t print(double number, int decimals = 2) {
        char text[64];
        snprintf(text, sizeof text, "%.*f", decimals, number);
        return write(text);
    }

    template <class... Arguments>
    size_t println(const Arguments&... arguments) {
        const size_t count = print(arguments...);
        return count + println();
    }
    size_t println() { return write("\r\n"); }
};

#endif
