#include <gtest/gtest.h>

#include <vector>

#include "decoder/protocol/wake_ups.hpp"

namespace lcdscope {
namespace {

Transaction half_byte(int nibble, Ticks time = 0, bool rs = false) {
    return {.start = time,
            .latch = time,
            .data = static_cast<std::uint8_t>(nibble << 4),
            .known = 0xF0,
            .rs = rs};
}

/// 8-bit mode, between two bytes, and after each possible first half.
std::vector<Pairing> every_state(Dialect dialect) {
    std::vector<Pairing> states{{dialect, Phase::whole_byte}, {dialect, Phase::high_half}};
    for (int nibble = 0; nibble < 16; ++nibble)
        states.push_back({dialect, Phase::low_half, 0, half_byte(nibble)});
    return states;
}

std::optional<Operation> last_of(Pairing& pairing, std::initializer_list<int> nibbles) {
    std::optional<Operation> operation;
    for (const int nibble : nibbles) operation = pairing.take(half_byte(nibble));
    return operation;
}

// HD44780U datasheet, figure 24.
TEST(Pairing, ThreeWakeUpsRecoverFromEveryStateAndTwoDoNot) {
    int recovered_by_two = 0;
    for (const Pairing& state : every_state(Dialect::hitachi)) {
        Pairing three = state;
        EXPECT_EQ(last_of(three, {3, 3, 3, 2, 2, 8}).value().value, 0x28);
        Pairing two = state;
        const auto operation = last_of(two, {3, 3, 2, 2, 8});
        recovered_by_two += operation && operation->value == 0x28 ? 1 : 0;
    }
    EXPECT_LT(recovered_by_two, 18);
}

// WS0010 specification, version A, p. 43.
TEST(Pairing, FiveZerosSynchroniseAWs0010) {
    for (Pairing state : every_state(Dialect::winstar))
        EXPECT_EQ(last_of(state, {0, 0, 0, 0, 0, 2, 2, 8}).value().value, 0x28);
}

TEST(Pairing, AnSsd1311IgnoresTheWidthInFunctionSet) {
    Pairing pairing = pairing_after_reset(Dialect::solomon, 4);
    EXPECT_EQ(last_of(pairing, {3, 8, 0, 1}).value().value, 0x01);
}

TEST(Pairing, HalvesThatDifferInRsAreUncertain) {
    Pairing pairing{Dialect::hitachi, Phase::high_half};
    pairing.take(half_byte(4, 0, true));
    EXPECT_TRUE(pairing.take(half_byte(1)).value().uncertain);
}

TEST(WakeUps, TheThirdBeginsAnInitialisation) {
    WakeUps wake_ups(Dialect::hitachi, 100);
    for (const bool third : {false, false, true}) {
        wake_ups.take(half_byte(3), {});
        EXPECT_EQ(wake_ups.begins_initialisation(), third);
        EXPECT_EQ(wake_ups.restoring_strobes(), third ? 3 : 0);
    }
}

TEST(WakeUps, AThreeThatEndsAnotherByteIsOneOnlyAfterALongWait) {
    for (const Ticks time : {99, 100}) {
        WakeUps wake_ups(Dialect::hitachi, 100);
        wake_ups.take(half_byte(3, time), {Dialect::hitachi, Phase::low_half, 0, half_byte(0xC)});
        EXPECT_EQ(wake_ups.latest(), time == 100);
    }
}

}  // namespace
}  // namespace lcdscope
