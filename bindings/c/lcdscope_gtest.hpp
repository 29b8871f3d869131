#pragma once

// A GoogleTest fixture and matchers for the virtual display. C++14; link lcdscope_display and gmock.

#include <gmock/gmock.h>

#include <memory>
#include <string>
#include <vector>

#include "lcdscope_display.h"

namespace lcdscope {
namespace gtest {

/// What the matchers take. It converts to the handle of the C functions.
class Lcd {
public:
    explicit Lcd(const lcdscope_display_options& options = {})
        : display_(lcdscope_display_open(&options), lcdscope_display_close) {}

    operator lcdscope_display*() const { return display_.get(); }

    /// Without their trailing spaces.
    std::vector<std::string> rows() const {
        std::vector<std::string> rows;
        while (const char* row = lcdscope_display_row(*this, static_cast<int>(rows.size())))
            rows.push_back(trimmed(row));
        return rows;
    }

    static std::string trimmed(const std::string& row) {
        return row.substr(0, row.find_last_not_of(' ') + 1);
    }

    friend void PrintTo(const Lcd& lcd, std::ostream* out) {
        if (const char* error = lcdscope_display_error(lcd)) *out << error;
        for (int n = 0; const char* row = lcdscope_display_row(lcd, n); ++n) *out << "\n|" << row << "|";
        *out << "\n";
    }

private:
    std::shared_ptr<lcdscope_display> display_;
};

/// Each test starts with a 16x2 HD44780 on a 4-bit bus, just powered. If the test fails, the trace is saved
/// as a VCD file in GoogleTest's temporary folder.
class DisplayTest : public ::testing::Test {
public:
    /// The running test's display, for the driver's pin and delay functions.
    static Lcd& lcd() {
        static Lcd current;
        return current;
    }

protected:
    DisplayTest() { power_on({}); }

    ~DisplayTest() override {
        if (const char* error = lcdscope_display_error(lcd())) ADD_FAILURE() << "virtual display: " << error;
        if (!HasFailure()) return;
        const auto* test = ::testing::UnitTest::GetInstance()->current_test_info();
        std::string name = std::string(test->test_suite_name()) + "." + test->name() + ".vcd";
        for (char& c : name) c = c == '/' ? '-' : c;
        const std::string path = ::testing::TempDir() + name;
        if (lcdscope_display_save_vcd(lcd(), path.c_str())) std::cout << "The trace is in " << path << "\n";
    }

    /// Replaces the display with a new one.
    static void power_on(const lcdscope_display_options& options) { lcd() = Lcd(options); }
};

MATCHER_P(ShowsRows, rows,
          std::string(negation ? "does not show " : "shows ") + ::testing::PrintToString(rows)) {
    const std::vector<std::string> actual = arg.rows();
    std::vector<std::string> expected;
    for (const auto& row : rows) expected.push_back(Lcd::trimmed(row));
    if (expected.size() < actual.size()) expected.resize(actual.size());
    if (!lcdscope_display_is_on(arg)) *result_listener << "which is switched off";
    return lcdscope_display_is_on(arg) && actual == expected;
}

/// The display is on and shows these rows. Trailing spaces and blank rows may be left out.
template <class... Rows>
auto Shows(const Rows&... rows) {
    return ShowsRows(std::vector<std::string>{rows...});
}

/// The verdict of `lcdscope check`.
MATCHER(KeepsToDatasheet, "") {
    const bool passes = lcdscope_display_check(arg) == LCDSCOPE_PASS;
    *result_listener << "\n" << lcdscope_display_report(arg);
    return passes;
}

/// The verdict of `lcdscope certify --suite`, after lcdscope_suite_run().
MATCHER(PassesSuite, "") {
    const bool passes = lcdscope_display_certify(arg, 1) == LCDSCOPE_PASS;
    *result_listener << "\n" << lcdscope_display_report(arg);
    return passes;
}

/// `lcdscope check` has a finding of this rule or group.
MATCHER_P(Breaks, rule, "") {
    lcdscope_display_check(arg);
    *result_listener << "\n" << lcdscope_display_report(arg);
    return lcdscope_display_count(arg, std::string(rule).c_str()) > 0;
}

}  // namespace gtest
}  // namespace lcdscope
