#pragma once

#include "conformance/engine/check.hpp"

namespace lcdscope {

/// A byte of memory that two captures leave different.
struct MemoryDifference {
    Ram ram = Ram::ddram;
    int chip = 0;
    int address = 0;
    std::array<Byte, 2> values;
    std::array<std::optional<Step>, 2> writers;
};

/// Where two captures part.
struct Comparison {
    std::array<Result, 2> results;
    /// On one glass, also where the two were inferred to have different ones.
    std::array<Screen, 2> screens;
    /// Indices of the cells whose codes differ.
    std::vector<int> cells;
    std::vector<MemoryDifference> memory;
    /// "display_on: A has true, B has false".
    std::vector<std::string> settings;
    /// The first writes that differ; one is empty where that capture ends first.
    std::optional<std::array<std::optional<Step>, 2>> first_writes;
    std::uint64_t equal_writes = 0;

    /// Whether they end in the same state, by whichever route.
    bool same() const {
        return cells.empty() && memory.empty() && settings.empty() && screens[0].pixels == screens[1].pixels;
    }
};

/// Streams both side by side. Throws Error.
Comparison compare(const std::string& path_a, const std::string& path_b, const Plan& plan = {},
                   const OnProgress& progress = {});

}  // namespace lcdscope
