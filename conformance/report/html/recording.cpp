#include "conformance/report/html/recording.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "captures/support/text.hpp"
#include "conformance/report/picture/replay.hpp"

namespace lcdscope {
namespace {

// The page stays under 10 MB. The costs are upper estimates of the JSON's bytes.
constexpr std::size_t recording_budget = 7'000'000;
constexpr std::size_t bytes_per_frame = 120;
constexpr std::size_t bytes_per_change = 10;
constexpr std::size_t bytes_per_tile = 60;

constexpr int no_slot_value = -1;
constexpr int ddram_slots = std::tuple_size_v<decltype(Controller::ddram)>;
constexpr int memory_slots = ddram_slots + std::tuple_size_v<decltype(Controller::cgram)>;

/// Where each part of the state lies in the list. Memory is DDRAM then CGRAM, for each chip.
struct PageSlots {
    static constexpr int layout = 0;
    static constexpr int status = 1;
    static constexpr int rom = 2;
    static constexpr int counters = 3;  ///< For each chip, the memory cell that its address counter is on.
    static constexpr int memory = 5;
    static constexpr int glass =
        memory + (2 * memory_slots);  ///< For each cell, its tile and its memory cell.
};

int memory_cell(int chip, Ram ram, const Byte& address) {
    if (!address || (ram != Ram::ddram && ram != Ram::cgram)) return no_slot_value;
    return (chip * memory_slots) + (ram == Ram::cgram ? ddram_slots : 0) + *address;
}

std::string screen_status(const Screen& screen) {
    std::vector<std::string_view> words;
    if (!screen.display_on) words.emplace_back("display off");
    if (screen.backlight) words.emplace_back(*screen.backlight ? "backlight on" : "backlight off");
    if (!screen.pixels.empty()) words.emplace_back("graphic mode");
    return fmt::format("{}", fmt::join(words, ", "));
}

/// The first memory cell that the step sets and how many, even where their values stay.
std::pair<int, int> cells_written(const Step& recorded) {
    const Effect& effect = recorded.effect;
    const int chip = recorded.operation.chip;
    if (effect.instruction == Instruction::clear) return {memory_cell(chip, Ram::ddram, 0), ddram_slots};
    const int cell = memory_cell(chip, effect.ram, effect.address);
    if (effect.instruction != Instruction::write_data || cell == no_slot_value) return {0, 0};
    return {cell, 1};
}

class PageRecorder {
public:
    explicit PageRecorder(const Result& result) : result_(result) {}

    void record(const Stretch& stretch, std::size_t budget) {
        if (stretch.steps.empty()) return;
        const std::size_t limit = spent() + budget;
        Display display = stretch.before;
        const Step& first = stretch.steps.front();
        add_mark(first.index == 0 ? "Start of the capture" : "The replay resumes",
                 first.index == 0 ? result_.start : first.operation.start, first.index, display,
                 screen_of(display, result_.screen.geometry));
        for (const Step& recorded : stretch.steps) {
            if (spent() > limit) return;
            replay_step(display, recorded);
            add_step(recorded, display);
        }
    }

    nlohmann::json finish() {
        add_mark("End of the capture", result_.end, result_.operations, result_.display, result_.screen);
        auto layouts = nlohmann::json::array();
        for (const DotLayout& layout : layouts_.values())
            layouts.push_back(layout_json(layout, *result_.profile));
        auto tiles = nlohmann::json::array();
        for (const auto& [tile, layout] : tiles_.values())
            tiles.push_back(tile_digits(tile, layouts_.values()[layout]));
        auto roms = nlohmann::json::array();
        for (const Rom rom : roms_.values()) roms.push_back(rom_labels(rom));
        return {{"slots",
                 {{"layout", PageSlots::layout},
                  {"status", PageSlots::status},
                  {"rom", PageSlots::rom},
                  {"counters", PageSlots::counters},
                  {"memory", PageSlots::memory},
                  {"glass", PageSlots::glass},
                  {"count", state_.size()}}},
                {"chips", result_.screen.geometry.chips()},
                {"ddramCells", ddram_slots},
                {"memoryCells", memory_slots},
                {"frames", std::move(frames_)},
                {"leftOut", left_out_},
                {"texts", texts_.values()},
                {"layouts", layouts},
                {"tiles", tiles},
                {"roms", roms},
                {"writers", final_writers()}};
    }

private:
    static std::vector<std::string> rom_labels(Rom rom) {
        std::vector<std::string> labels;
        for (int code = 0; code < 256; ++code) {
            const char32_t character = rom_character(rom, static_cast<std::uint8_t>(code));
            // The lowest codes are usually custom glyphs, and a blank other than the space should stand out.
            const bool as_number = code < 0x10 || character == 0 || (character == U' ' && code != ' ');
            labels.push_back(as_number ? fmt::format("{:02X}", code) : to_utf8(character));
        }
        return labels;
    }

    /// The steps that last wrote each cell, which may lie in what was left out.
    nlohmann::json final_writers() const {
        auto writers = nlohmann::json::array();
        const auto add = [&](const auto& steps) {
            for (const auto& writer : steps)
                writers.push_back(writer ? step_summary_json(*writer, result_.header.timebase)
                                         : nlohmann::json());
        };
        for (const Writers& chip : result_.writers) {
            add(chip.ddram);
            add(chip.cgram);
        }
        return writers;
    }

    std::size_t spent() const {
        return (frames_.size() * bytes_per_frame) + (change_count_ * bytes_per_change) +
               (tiles_.values().size() * bytes_per_tile);
    }

    void add_mark(const std::string& text, Ticks time, std::uint64_t next_index, const Display& display,
                  const Screen& screen) {
        const std::uint64_t skipped = next_index - std::min(next_index, next_index_);
        left_out_ += skipped;
        next_index_ = next_index;
        const std::string line =
            skipped == 0 ? text : fmt::format("{}, after {} operations left out", text, skipped);
        frames_.push_back(nlohmann::json::array(
            {result_.header.timebase.seconds(time), texts_.number(line), changes_to(display, screen)}));
    }

    void add_step(const Step& recorded, const Display& display) {
        const Operation& operation = recorded.operation;
        const auto [first_cell, cell_count] = cells_written(recorded);
        next_index_ = recorded.index + 1;
        frames_.push_back(nlohmann::json::array(
            {result_.header.timebase.seconds(operation.latch),
             texts_.number(describe(operation, recorded.effect)),
             changes_to(display, screen_of(display, result_.screen.geometry)), recorded.index,
             static_cast<int>(operation.access), operation.value, static_cast<int>(recorded.dropped),
             static_cast<int>(operation.uncertain), first_cell, cell_count}));
    }

    /// Pairs of slot and new value.
    std::vector<int> changes_to(const Display& display, const Screen& screen) {
        changes_.clear();
        for (int chip = 0; chip < result_.screen.geometry.chips(); ++chip) {
            const Controller& controller = display.chips[chip];
            set(PageSlots::counters + chip, memory_cell(chip, controller.target, controller.ac));
            int slot = PageSlots::memory + (chip * memory_slots);
            for (const Byte& code : controller.ddram) set(slot++, code ? *code : no_slot_value);
            for (const Byte& row : controller.cgram) set(slot++, row ? *row : no_slot_value);
        }
        if (screen != screen_) set_screen(screen);
        change_count_ += changes_.size() / 2;
        return changes_;
    }

    void set_screen(const Screen& screen) {
        Dots dots = dots_of(screen);
        const int layout = layouts_.number(dots.layout);
        set(PageSlots::layout, layout);
        set(PageSlots::status, texts_.number(screen_status(screen)));
        set(PageSlots::rom, roms_.number(screen.rom));
        for (std::size_t i = 0; i < dots.tiles.size(); ++i) {
            const int slot = PageSlots::glass + static_cast<int>(2 * i);
            if (dots.layout != dots_.layout || dots.tiles[i] != dots_.tiles[i])
                set(slot, tiles_.number({dots.tiles[i], layout}));
            set(slot + 1, screen.pixels.empty()
                              ? memory_cell(screen.cells[i].chip, Ram::ddram, screen.cells[i].address)
                              : no_slot_value);
        }
        screen_ = screen;
        dots_ = std::move(dots);
    }

    void set(int slot, int value) {
        if (static_cast<std::size_t>(slot) >= state_.size()) state_.resize(slot + 1, no_slot_value);
        if (state_[slot] == value) return;
        state_[slot] = value;
        changes_.insert(changes_.end(), {slot, value});
    }

    const Result& result_;
    nlohmann::json frames_ = nlohmann::json::array();
    Numbering<std::string> texts_;
    Numbering<DotLayout> layouts_;
    Numbering<std::pair<Tile, int>> tiles_;
    Numbering<Rom> roms_;
    Screen screen_;
    Dots dots_;
    std::vector<int> state_;
    std::vector<int> changes_;
    std::size_t change_count_ = 0;
    std::uint64_t next_index_ = 0;
    std::uint64_t left_out_ = 0;
};

}  // namespace

nlohmann::json layout_json(const DotLayout& layout, const Profile& profile) {
    std::vector<std::string> palette;
    for (const std::uint32_t colour : palette_of(profile, layout.unlit))
        palette.push_back(fmt::format("#{:06x}", colour));
    return {{"columns", layout.columns},        {"rows", layout.rows}, {"tileWidth", layout.tile_width},
            {"tileHeight", layout.tile_height}, {"gap", layout.gap},   {"palette", palette}};
}

std::string tile_digits(const Tile& tile, const DotLayout& layout) {
    std::string digits;
    for (int y = 0; y < layout.tile_height; ++y) {
        for (int x = 0; x < layout.tile_width; ++x)
            digits += static_cast<char>('0' + static_cast<int>(shade_at(tile, layout, x, y)));
    }
    return digits;
}

nlohmann::json step_summary_json(const Step& recorded, const Timebase& timebase) {
    return {{"index", recorded.index},
            {"time", timebase.seconds(recorded.operation.latch)},
            {"text", describe(recorded.operation, recorded.effect)}};
}

nlohmann::json recording_json(const Result& result) {
    PageRecorder recorder(result);
    for (const Stretch& stretch : result.history)
        recorder.record(stretch, recording_budget / result.history.size());
    return recorder.finish();
}

}  // namespace lcdscope
