#include <fmt/format.h>

#include <algorithm>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"
#include "conformance/expect/expectation.hpp"
#include "conformance/modules/toml_reader.hpp"

namespace lcdscope {
namespace {

class ExpectationReader {
public:
    explicit ExpectationReader(const std::string& file) : file_(printable(file)) { expectation_.file = file; }

    Expectation read(const toml::table& root) {
        if (root.empty()) throw Error(file_ + ": the file expects nothing");
        for (const auto& [name, node] : root) read_entry(lower_case(name.str()), node);
        return std::move(expectation_);
    }

private:
    std::string place(const toml::node& node) const {
        return fmt::format("{}: line {}", file_, node.source().begin.line);
    }
    Error error(const toml::node& node, std::string_view cause) const {
        return Error(fmt::format("{}: {}", place(node), cause));
    }

    void read_entry(const std::string& key, const toml::node& node) {
        if (key == "version") {
            if (number(node, 0, 1000) != 1) throw error(node, "this lcdscope reads version 1 only");
        } else if (key == "screen" && !node.is_array_of_tables()) {
            expectation_.final_screen = screen(node);
        } else if (key == "screen" || key == "sequence") {
            for (const toml::table* table : tables(node, key, {"rows", "by"}))
                expectation_.sequence.push_back(timed_screen(*table));
        } else if (key == "ddram" || key == "cgram") {
            for (const toml::table* table :
                 tables(node, key, {"address", "glyph", "text", "bytes", "chip"})) {
                expectation_.ranges.push_back(range(*table, key == "ddram" ? Ram::ddram : Ram::cgram));
            }
        } else if (key == "cursor") {
            const toml::table& table = *tables(node, key, {"row", "column"})[0];
            expectation_.cursor = {number(required(table, "row"), 1, 4) - 1,
                                   number(required(table, "column"), 1, 80) - 1};
        } else if (key == "address") {
            expectation_.address = number(node, 0, 0x7F);
        } else if (std::ranges::count(flag_keys, key) > 0) {
            if (!node.is_boolean()) throw error(node, key + " must be true or false");
            expectation_.flags.emplace_back(key, node.value_or(false));
        } else {
            throw error(
                node,
                fmt::format(
                    "unknown key '{}'; the keys are screen, sequence, ddram, cgram, cursor, address, {}",
                    printable(key), fmt::join(flag_keys, ", ")));
        }
    }

    /// One table or several, which may hold only `keys`.
    std::vector<const toml::table*> tables(const toml::node& node, const std::string& name,
                                           std::initializer_list<std::string_view> keys) const {
        std::vector<const toml::table*> found;
        if (node.is_table()) found.push_back(node.as_table());
        if (node.is_array_of_tables()) {
            for (const toml::node& item : *node.as_array()) found.push_back(item.as_table());
        }
        if (found.empty())
            throw error(node,
                        fmt::format("{} must be a table with the keys {}", name, fmt::join(keys, ", ")));
        for (const toml::table* table : found) {
            for (const auto& [key, value] : *table) {
                if (std::ranges::count(keys, key.str()) > 0) continue;
                throw error(value, fmt::format("unknown key '{}'; {} has the keys {}", printable(key.str()),
                                               name, fmt::join(keys, ", ")));
            }
        }
        return found;
    }

    const toml::node& required(const toml::table& table, std::string_view key) const {
        if (!table.contains(key)) throw error(table, fmt::format("'{}' is missing", key));
        return *table.get(key);
    }

    int number(const toml::node& node, int least, int most) const {
        const auto value = node.value_exact<std::int64_t>();
        if (!value || *value < least || *value > most)
            throw error(node, fmt::format("a whole number from {} to {} is needed", least, most));
        return static_cast<int>(*value);
    }

    ExpectedRow row(const toml::node& node) const {
        if (!node.is_string()) throw error(node, "a string is needed, such as 'Hello'");
        return parse_row(node.as_string()->get(), place(node));
    }

    ExpectedScreen screen(const toml::node& node) const {
        if (!node.is_array()) throw error(node, "a list of rows is needed, such as ['Hello', 'world']");
        ExpectedScreen result;
        for (const toml::node& item : *node.as_array()) result.rows.push_back(row(item));
        return result;
    }

    ExpectedScreen timed_screen(const toml::table& table) const {
        ExpectedScreen result = screen(required(table, "rows"));
        const toml::node* const by = table.get("by");
        if (by == nullptr) return result;
        try {
            result.by = parse_duration(by->is_number() ? fmt::to_string(by->value_or(0.0))
                                                       : by->value_or(std::string()));
        } catch (const Error& e) {
            throw error(*by, printable(e.what()));
        }
        return result;
    }

    ExpectedRange range(const toml::table& table, Ram ram) const {
        const int size = ram == Ram::ddram ? 128 : 64;
        ExpectedRange result{ram};
        if (table.contains("chip")) result.chip = number(*table.get("chip"), 1, 2) - 1;
        const bool by_glyph = ram == Ram::cgram && table.contains("glyph");
        result.address = by_glyph ? number(*table.get("glyph"), 0, 7) * 8
                                  : number(required(table, "address"), 0, size - 1);
        if (table.contains("text")) {
            result.bytes = row(*table.get("text"));
            result.bytes.cells.resize(result.bytes.width, {U' '});
        } else {
            const toml::node& bytes = required(table, "bytes");
            if (!bytes.is_array()) throw error(bytes, "a list of numbers is needed, such as [0x0A, 0x1F]");
            for (const toml::node& item : *bytes.as_array())
                result.bytes.cells.push_back({0, number(item, 0, 255)});
        }
        if (result.address + static_cast<int>(result.bytes.cells.size()) > size)
            throw error(table, fmt::format("the range runs past 0x{:02X}", size - 1));
        return result;
    }

    std::string file_;
    Expectation expectation_;
};

}  // namespace

Expectation parse_toml_expectation(const std::string& text, const std::string& file) {
    return ExpectationReader(file).read(parse_toml(text, file));
}

}  // namespace lcdscope
