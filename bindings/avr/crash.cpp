#include "bindings/avr/crash.hpp"

#include <fmt/format.h>

#include "bindings/avr/source_lines.hpp"
#include "conformance/report/text.hpp"

namespace lcdscope::avr {

std::string crash_text(const Simulation& crashed) {
    const Board& board = crashed.board();
    Simulation replay(board);
    const std::vector<std::uint32_t> code = replay.code_at(board.boot + crashed.mcu().now());
    const Mcu& mcu = replay.mcu().crash() ? replay.mcu() : crashed.mcu();
    std::string lines = code_lines_text("code:", source_lines(*board.machine.image, code));
    if (!lines.empty()) lines = "\n" + lines.substr(0, lines.size() - 1);
    return fmt::format("it crashes at {} on an {}: {}, at address 0x{:X}{}",
                       format_time(to_seconds(board.boot + mcu.now())), board.machine.mcu, *mcu.crash(),
                       code.empty() ? 0 : code[0], lines);
}

}  // namespace lcdscope::avr
