// An Arduino sketch for the tests: an ST7032 on the TWI or, with ON_SPI, on the SPI. With SCAN it
// looks for the display, and takes the first address that answers.

#include <Arduino.h>
#include <SPI.h>
#include <Wire.h>

#ifdef ON_SPI
enum { rs_pin = 9, cs_pin = 10 };

static void begin_bus() {
    pinMode(rs_pin, OUTPUT);
    SPI.begin();
}

static void send(bool rs, uint8_t value) {
    digitalWrite(rs_pin, rs);
    digitalWrite(cs_pin, LOW);
    SPI.transfer(value);
    digitalWrite(cs_pin, HIGH);
    delayMicroseconds(30);
}
#else
static uint8_t address = 0x3E;

static void begin_bus() {
    Wire.begin();
#ifdef SCAN
    delay(50);
    for (address = 0x3A; address < 0x3F; ++address) {
        Wire.beginTransmission(address);
        if (Wire.endTransmission() == 0) break;
    }
#endif
}

static void send(bool rs, uint8_t value) {
    Wire.beginTransmission(address);
    Wire.write(rs ? 0x40 : 0x00);
    Wire.write(value);
    Wire.endTransmission();
}
#endif

void setup() {
    static const uint8_t settings[] = {0x38, 0x39, 0x14, 0x78, 0x5E, 0x6A};
    begin_bus();
    delay(50);
    for (const uint8_t code : settings) send(false, code);
    delay(201);
    send(false, 0x0C);
    send(false, 0x01);
    delay(2);
    for (const char* text = "Water level 42"; *text != '\0'; ++text) send(true, *text);
}

void loop() {}
