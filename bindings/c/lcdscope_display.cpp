#include "bindings/c/lcdscope_display.h"

#include <algorithm>

#include "bindings/c/virtual_display.hpp"
#include "conformance/batch/batch.hpp"
#include "conformance/certify/render.hpp"
#include "conformance/report/json.hpp"
#include "conformance/report/text.hpp"

using namespace lcdscope;

static_assert(LCDSCOPE_RES == static_cast<int>(Pin::res) && LCDSCOPE_SCK == static_cast<int>(Pin::sck) &&
              LCDSCOPE_LATCH == static_cast<int>(Pin::latch));

struct lcdscope_display {
    std::optional<VirtualDisplay> display;
    std::string error;
    std::string name;
    std::string row;
    std::string report;
    std::string json;
    std::vector<Finding> findings;
};

namespace {

/// No exception may cross into C.
template <class Call>
void guarded(lcdscope_display* self, Call call) {
    try {
        if (self->display) call(*self->display);
    } catch (const std::exception& error) {
        if (self->error.empty()) self->error = error.what();
    }
}

template <class Value, class Call>
Value guarded(lcdscope_display* self, Value value, Call call) {
    guarded(self, [&](VirtualDisplay& display) { value = call(display); });
    return value;
}

/// `judge` fills in the reports and returns the result. A trace that cannot be judged yet is no lasting
/// mistake.
template <class Judge>
lcdscope_verdict judged(lcdscope_display* self, Judge judge) {
    Result result;
    try {
        if (!self->error.empty()) throw Error(self->error);
        result = judge(*self->display);
    } catch (const std::exception& error) {
        result = error_result("virtual display", error.what());
        self->report = text_report(result);
        self->json = report_json(std::array{result_json(result)});
    }
    self->findings = all_findings(result);
    return static_cast<lcdscope_verdict>(exit_code(result.verdict));
}

Pin pin_of(unsigned pin) {
    if (pin >= pin_count) throw Error("no pin has the number " + std::to_string(pin));
    return static_cast<Pin>(pin);
}

VirtualOptions virtual_options(const lcdscope_display_options& given) {
    VirtualOptions options{.strict = given.strict != 0, .slowest = given.slowest != 0};
    const auto take = [](std::string& into, const char* text) {
        if (text != nullptr) into = text;
    };
    take(options.module, given.module);
    take(options.size, given.size);
    take(options.bus, given.bus);
    take(options.timing, given.timing);
    take(options.wiring, given.wiring);
    take(options.address, given.address);
    if (given.ignore != nullptr) options.ignore = {given.ignore};
    if (given.oscillator != 0) options.oscillator = given.oscillator;
    if (given.pin_time_ns != 0) options.pin_time = std::chrono::nanoseconds{given.pin_time_ns};
    if (given.pin_time_ns == LCDSCOPE_NO_PIN_TIME) options.pin_time = {};
    if (given.i2c_hertz != 0) options.i2c_rate = given.i2c_hertz;
    return options;
}

}  // namespace

lcdscope_display* lcdscope_display_open(const lcdscope_display_options* options) {
    auto* const self = new lcdscope_display;
    try {
        self->display.emplace(options != nullptr ? virtual_options(*options) : VirtualOptions{});
    } catch (const std::exception& error) {
        self->error = error.what();
    }
    return self;
}

void lcdscope_display_close(lcdscope_display* self) { delete self; }

const char* lcdscope_display_error(const lcdscope_display* self) {
    return self->error.empty() ? nullptr : self->error.c_str();
}

void lcdscope_display_set(lcdscope_display* self, lcdscope_pin pin, int level) {
    guarded(self, [&](VirtualDisplay& d) { d.set(pin_of(pin), level != 0); });
}

void lcdscope_display_set_pins(lcdscope_display* self, uint32_t pins, uint32_t levels) {
    guarded(self, [&](VirtualDisplay& d) {
        std::vector<std::pair<Pin, bool>> changes;
        for (unsigned n = 0; n < 32; ++n) {
            if ((pins >> n & 1) != 0) changes.emplace_back(pin_of(n), (levels >> n & 1) != 0);
        }
        d.set_pins(changes);
    });
}

int lcdscope_display_get(lcdscope_display* self, lcdscope_pin pin) {
    return guarded(self, 0, [&](VirtualDisplay& d) { return d.get(pin_of(pin)); });
}

void lcdscope_display_set_data(lcdscope_display* self, uint8_t lines) {
    guarded(self, [&](VirtualDisplay& d) { d.set_data(lines); });
}

uint8_t lcdscope_display_get_data(lcdscope_display* self) {
    return guarded(self, uint8_t{0}, [](VirtualDisplay& d) { return d.get_data(); });
}

int lcdscope_display_i2c_write(lcdscope_display* self, uint8_t address, const uint8_t* bytes, size_t count) {
    return guarded(self, 0, [&](VirtualDisplay& d) { return d.i2c_write(address, {bytes, count}); });
}

int lcdscope_display_i2c_read(lcdscope_display* self, uint8_t address, uint8_t* bytes, size_t count) {
    return guarded(self, 0, [&](VirtualDisplay& d) { return d.i2c_read(address, {bytes, count}); });
}

void lcdscope_display_set_i2c_hertz(lcdscope_display* self, uint32_t hertz) {
    guarded(self, [&](VirtualDisplay& d) { d.set_i2c_rate(hertz); });
}

void lcdscope_display_wait_ns(lcdscope_display* self, uint64_t nanoseconds) {
    constexpr uint64_t most = Duration::max() / std::chrono::nanoseconds{1};
    guarded(self, [&](VirtualDisplay& d) { d.wait(std::chrono::nanoseconds(std::min(nanoseconds, most))); });
}

uint64_t lcdscope_display_now_ns(lcdscope_display* self) {
    return guarded(self, uint64_t{0},
                   [](VirtualDisplay& d) { return d.now() / std::chrono::nanoseconds{1}; });
}

const char* lcdscope_display_row(lcdscope_display* self, int row) {
    return guarded<const char*>(self, nullptr, [&](VirtualDisplay& d) {
        const Screen screen = d.screen();
        return row < 0 || row >= screen.geometry.rows ? nullptr : (self->row = row_text(screen, row)).c_str();
    });
}

int lcdscope_display_code(lcdscope_display* self, int row, int column) {
    return guarded(self, -1, [&](VirtualDisplay& d) {
        const Screen screen = d.screen();
        const bool inside =
            row >= 0 && row < screen.geometry.rows && column >= 0 && column < screen.geometry.columns;
        return inside && screen.at(row, column).code ? int{*screen.at(row, column).code} : -1;
    });
}

int lcdscope_display_is_on(lcdscope_display* self) {
    return guarded(self, 0, [](VirtualDisplay& d) { return d.screen().display_on; });
}

uint64_t lcdscope_display_dropped(lcdscope_display* self) {
    return guarded(self, uint64_t{0}, [](VirtualDisplay& d) { return d.dropped(); });
}

lcdscope_verdict lcdscope_display_check(lcdscope_display* self) {
    return judged(self, [&](const VirtualDisplay& d) {
        Result result = d.check();
        self->report = text_report(result);
        self->json = report_json(std::array{result_json(result)});
        return result;
    });
}

lcdscope_verdict lcdscope_display_certify(lcdscope_display* self, int suite) {
    return judged(self, [&](const VirtualDisplay& d) {
        const Certificate certificate = d.certify(suite != 0, self->name);
        self->report = certificate_text(certificate);
        self->json = certificate_json(certificate);
        return certificate.results[0].result;
    });
}

void lcdscope_display_set_name(lcdscope_display* self, const char* name) {
    self->name = name != nullptr ? name : "";
}

const char* lcdscope_display_report(lcdscope_display* self) { return self->report.c_str(); }

const char* lcdscope_display_json(lcdscope_display* self) { return self->json.c_str(); }

uint64_t lcdscope_display_count(lcdscope_display* self, const char* rule) {
    // A misspelt rule must not read as one that was kept.
    guarded(self, [&](VirtualDisplay&) { [[maybe_unused]] const Plan plan(CheckOptions{.ignore = {rule}}); });
    uint64_t count = 0;
    for (const Finding& finding : self->findings)
        count += rule_matches(rule, finding.rule) ? finding.count : 0;
    return count;
}

int lcdscope_display_save_vcd(lcdscope_display* self, const char* path) {
    return guarded(self, 0, [&](VirtualDisplay& d) {
        d.save_vcd(path);
        return 1;
    });
}
