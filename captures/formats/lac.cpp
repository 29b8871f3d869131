// Captures of gusmanb's LogicAnalyzer: one JSON document.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "captures/formats/formats.hpp"
#include "captures/stream/reader.hpp"
#include "captures/stream/resolution.hpp"
#include "captures/support/limits.hpp"
#include "captures/support/numbers.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

class LacReader : public Reader {
public:
    LacReader(Input input, const ReadOptions& options)
        : Reader(options.count_edges), input_(std::move(input)) {
        try {
            const auto document =
                nlohmann::json::parse(as_utf8(input_.rest(max_lac_bytes)), ValueLimit{input_});
            const auto& settings = document.at("Settings");
            if (settings.value("LoopCount", 0U) > 0) {
                input_.fail(
                    "it holds bursts without the time between them; capture again with burst mode off");
            }
            const auto period = period_of(fmt::format("{}", settings.at("Frequency").get<double>()));
            header_ = {"LogicAnalyzer capture", {}, counted_timebase(period, options)};
            const auto& named = settings.contains("ChannelTexts") ? settings : document;
            for (const auto& entry : settings.at("CaptureChannels")) add_channel(entry, named);
            if (document.contains("Samples") && samples_.empty()) read_words(document["Samples"]);
        } catch (const nlohmann::json::exception& error) {
            input_.fail(fmt::format("the capture is damaged: {}", printable(error.what())));
        }
        if (samples_.empty() || header_.channels.empty()) input_.fail("it holds no samples");
        end_ = std::ssize(samples_);
    }

private:
    /// Bounds the memory that the parsed document takes.
    struct ValueLimit {
        const Input& input;
        std::size_t events = 0;

        bool operator()(int depth, nlohmann::json::parse_event_t /*event*/, nlohmann::json& /*value*/) {
            if (depth > 32 || ++events > max_lac_values) input.fail("it holds more values than the limit");
            return true;
        }
    };

    void add_channel(const nlohmann::json& entry, const nlohmann::json& named) {
        const std::size_t position = header_.channels.size();
        if (position == max_stream_channels) input_.fail("it has more than the limit of 64 channels");
        const auto number = (entry.is_object() ? entry.at("ChannelNumber") : entry).get<std::size_t>();
        std::string name;
        if (entry.contains("ChannelName") && entry["ChannelName"].is_string()) name = entry["ChannelName"];
        if (named.contains("ChannelTexts") && position < named["ChannelTexts"].size()) {
            if (const auto& text = named["ChannelTexts"].at(position); text.is_string()) name = text;
        }
        header_.channels.push_back({name.empty() ? fmt::format("Channel {}", number + 1) : name, "", number});
        if (entry.contains("Samples") && entry["Samples"].is_string()) {
            read_base64(entry["Samples"].get_ref<const std::string&>(), position);
        }
    }

    /// Version 6: one byte a sample.
    void read_base64(std::string_view text, std::size_t position) {
        constexpr std::string_view alphabet =
            "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        text = text.substr(0, text.find('='));
        const std::size_t count = text.size() * 3 / 4;
        if (count > max_lac_values) input_.fail("it holds more samples than the limit");
        if (position > 0 && count != samples_.size()) input_.fail("its channels differ in length");
        samples_.resize(count);
        unsigned bits = 0;
        for (std::size_t i = 0; i < text.size(); ++i) {
            const std::size_t digit = alphabet.find(text[i]);
            if (digit == std::string_view::npos) input_.fail("a channel's samples are not Base64");
            bits = bits << 6 | digit;
            if (i % 4 != 0 && (bits >> (6 - i % 4 * 2) & 0xFF) != 0)
                samples_[i / 4 * 3 + i % 4 - 1] |= Levels{1} << position;
        }
    }

    /// Older versions: one number a sample.
    void read_words(const nlohmann::json& words) {
        for (const auto& word : words) {
            std::optional<Levels> value;
            if (word.is_string()) value = whole_number<Levels>(word.get_ref<const std::string&>());
            if (word.is_number_unsigned()) value = word.get<Levels>();
            if (!value)
                input_.fail(fmt::format("sample {} is not a number of up to 64 bits", samples_.size()));
            samples_.push_back(*value & first_channels(header_.channels.size()));
        }
    }

    bool read_more() override {
        for (; done_ < end_ && !full(); ++done_) add(done_, samples_[done_]);
        return done_ < end_;
    }

    Input input_;
    std::vector<Levels> samples_;
    Ticks done_ = 0;
};

}  // namespace

std::unique_ptr<Source> open_lac(Candidate& candidate) {
    const std::string_view start = trim(candidate.input.peek(4096));
    const auto has = [&](std::string_view key) { return start.find(key) != std::string_view::npos; };
    if (!start.starts_with('{') || !has("\"Settings\"") || !has("\"Frequency\"")) return nullptr;
    return std::make_unique<LacReader>(std::move(candidate.input), candidate.options);
}

}  // namespace lcdscope
