#include "conformance/batch/junit.hpp"

#include <algorithm>
#include <pugixml.hpp>
#include <sstream>

#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

/// XML cannot carry control characters, U+FFFE or U+FFFF, even escaped.
std::string xml_safe(std::string_view text) {
    std::string safe;
    for (const char32_t c : from_utf8(text))
        safe += c == '\n' ? "\n" : c == 0xFFFE || c == 0xFFFF ? "\uFFFD" : printable(to_utf8(c));
    return safe;
}

void add_attribute(pugi::xml_node node, const char* name, std::string_view text) {
    node.append_attribute(name) = xml_safe(printable(text)).c_str();
}

void add_totals(pugi::xml_node node, std::string_view name, std::span<const TestCase> cases) {
    add_attribute(node, "name", name);
    node.append_attribute("tests") = cases.size();
    node.append_attribute("failures") = std::ranges::count(cases, Verdict::fail, &TestCase::verdict);
    node.append_attribute("errors") = std::ranges::count(cases, Verdict::error, &TestCase::verdict);
}

void add_test_case(pugi::xml_node suite, const TestCase& test) {
    constexpr std::array elements{"system-out", "skipped", "failure", "error"};
    pugi::xml_node node = suite.append_child("testcase");
    add_attribute(node, "classname", test.group);
    add_attribute(node, "name", test.name);
    if (test.verdict == Verdict::pass && test.details.empty()) return;
    pugi::xml_node outcome = node.append_child(elements[static_cast<std::size_t>(test.verdict)]);
    if (test.verdict != Verdict::pass) add_attribute(outcome, "message", test.message);
    if (test.verdict >= Verdict::fail) add_attribute(outcome, "type", test.type);
    outcome.text() = xml_safe(test.details).c_str();
}

}  // namespace

std::string junit_report(std::string_view suite, std::span<const TestCase> cases) {
    pugi::xml_document document;
    pugi::xml_node declaration = document.append_child(pugi::node_declaration);
    declaration.append_attribute("version") = "1.0";
    declaration.append_attribute("encoding") = "UTF-8";
    pugi::xml_node root = document.append_child("testsuites");
    add_totals(root, "lcdscope", cases);
    pugi::xml_node node = root.append_child("testsuite");
    add_totals(node, suite, cases);
    node.append_attribute("skipped") = std::ranges::count(cases, Verdict::inconclusive, &TestCase::verdict);
    for (const TestCase& test : cases) add_test_case(node, test);
    std::ostringstream text;
    document.save(text, "  ");
    return std::move(text).str();
}

}  // namespace lcdscope
