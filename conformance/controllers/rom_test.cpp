#include "conformance/controllers/rom.hpp"

#include <gtest/gtest.h>

namespace lcdscope {
namespace {

TEST(Roms, HaveTheirDatasheetsCharacters) {
    EXPECT_EQ(rom_character(Rom::a00, 0x5C), U'¥');
    EXPECT_EQ(rom_character(Rom::a00, 0xF4), U'Ω');
    EXPECT_EQ(rom_character(Rom::a00, 0x80), U' ');
    EXPECT_EQ(rom_character(Rom::a02, 0x5C), U'\\');
    EXPECT_EQ(rom_character(Rom::ws0010_ft00, 0x8A), U'\u05EA');
    EXPECT_EQ(rom_character(Rom::ws0010_ft00, 0x8B), 0U);
    EXPECT_EQ(rom_character(Rom::ws0010_ft01, 0xAF), U'Æ');
    EXPECT_EQ(rom_character(Rom::ws0010_ft10, 0xB1), U'Я');
    EXPECT_EQ(rom_character(Rom::ws0010_ft11, 0xFC), U'□');
    EXPECT_EQ(rom_character(Rom::ssd1311_a, 0x40), U'¡');
    EXPECT_EQ(rom_character(Rom::ssd1311_a, 0x60), U'¿');
    EXPECT_EQ(rom_character(Rom::ssd1311_a, 0xDF), U'→');
}

TEST(Roms, FollowUnicodeWhereTheyHoldARunOfIt) {
    for (int i = 0; i < 63; ++i) EXPECT_EQ(rom_character(Rom::a00, 0xA1 + i), U'\uFF61' + i);
    for (int i = 0; i < 64; ++i) EXPECT_EQ(rom_character(Rom::a02, 0xC0 + i), U'À' + i);
    for (int i = 0; i < 32; ++i) {
        EXPECT_EQ(rom_character(Rom::ssd1311_b, 0x80 + i), U'\u0410' + i);
        EXPECT_EQ(rom_character(Rom::ws0010_ft10, 0x80 + i), U'Ð' + i);
        EXPECT_EQ(rom_character(Rom::ssd1311_c, 0xE0 + i), rom_character(Rom::ws0010_ft11, 0xA0 + i));
    }
}

TEST(Roms, GiveTheCodeOfACharacterOrOfOneLikeIt) {
    EXPECT_EQ(rom_code(Rom::a00, U'g'), 0x67);
    EXPECT_EQ(rom_code(Rom::a00, U' '), 0x20);
    EXPECT_EQ(rom_code(Rom::a00, U'°'), 0xDF);
    EXPECT_EQ(rom_code(Rom::a00, U'\u00B5'), 0xE4);
    EXPECT_EQ(rom_code(Rom::a00, U'ア'), 0xB1);
    EXPECT_EQ(rom_code(Rom::a02, U'°'), 0xB0);
    EXPECT_EQ(rom_code(Rom::ws0010_ft10, U'\u0410'), 0x41);
    EXPECT_EQ(rom_code(Rom::ssd1311_a, U'@'), 0xA0);
    EXPECT_EQ(rom_code(Rom::a00, U'\\'), std::nullopt);
    EXPECT_EQ(rom_code(Rom::a00, 0), std::nullopt);
}

TEST(Roms, AreFoundByNameInAnyCase) {
    EXPECT_EQ(find_rom("ft10"), Rom::ws0010_ft10);
    EXPECT_EQ(find_rom("A01"), std::nullopt);
}

}  // namespace
}  // namespace lcdscope
