// lcdscope._native. Results cross as JSON, and the Python files beside it give them their types.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <atomic>
#include <utility>

#include "bindings/c/virtual_display.hpp"
#include "bindings/python/native/model.hpp"
#include "bindings/python/native/samples.hpp"
#include "bindings/python/native/suite.hpp"
#include "captures/formats/writers.hpp"
#include "captures/support/output_file.hpp"
#include "captures/support/text.hpp"
#include "conformance/batch/inputs.hpp"
#include "conformance/certify/certify.hpp"
#include "conformance/certify/render.hpp"
#include "conformance/report/html/html.hpp"
#include "conformance/report/json.hpp"
#include "conformance/report/listing.hpp"
#include "conformance/report/picture/picture.hpp"
#include "conformance/report/text.hpp"

namespace lcdscope::python {
namespace {

namespace py = pybind11;
using namespace py::literals;

PyObject* base_error;
PyObject* usage_error;
PyObject* capture_error;

/// An Error with the Python class that it is to become. Any other Error is a UsageError.
struct Failure : Error {
    Failure(PyObject* python_type, const std::string& message) : Error(message), type(python_type) {}
    PyObject* type;
};

void set_error(PyObject* type, std::string_view message) {
    const auto text = py::reinterpret_steal<py::object>(
        PyUnicode_DecodeUTF8(message.data(), std::ssize(message), "replace"));
    PyErr_SetObject(type, text.ptr());
}

void define_errors(py::module_& m) {
    base_error =
        PyErr_NewExceptionWithDoc("lcdscope.Error", "The base of lcdscope's exceptions.", nullptr, nullptr);
    usage_error = PyErr_NewExceptionWithDoc(
        "lcdscope.UsageError", "A mistake in an option, a profile or an expectation.",
        py::make_tuple(py::handle(base_error), py::handle(PyExc_ValueError)).ptr(), nullptr);
    capture_error = PyErr_NewExceptionWithDoc("lcdscope.CaptureError",
                                              "The capture cannot be read, or shows no such display.",
                                              base_error, nullptr);
    m.attr("Error") = py::handle(base_error);
    m.attr("UsageError") = py::handle(usage_error);
    m.attr("CaptureError") = py::handle(capture_error);
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const Failure& failure) {
            set_error(failure.type, failure.what());
        } catch (const Error& error) {
            set_error(usage_error, error.what());
        }
    });
}

/// Lets Ctrl-C through to work that runs without the GIL. Only the thread that made it looks.
class Interruption {
public:
    void poll() {
        if (!raised_ && PyThread_get_thread_ident() == thread_ && Clock::now() >= due_) {
            due_ = Clock::now() + interval;
            const py::gil_scoped_acquire gil;
            raised_ = PyErr_CheckSignals() != 0;
        }
        if (raised_) throw Error("interrupted");
    }
    BatchOptions batch(unsigned jobs) {
        return {.jobs = jobs, .progress = [this](auto, auto&) { poll(); }};
    }
    bool raised() const { return raised_; }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr std::chrono::milliseconds interval{100};

    unsigned long thread_ = PyThread_get_thread_ident();
    Clock::time_point due_ = Clock::now() + interval;
    std::atomic<bool> raised_ = false;
};

/// Runs `work` without the GIL. An Error from it becomes a `type`.
void unlocked(PyObject* type, const std::function<void(Interruption&)>& work) {
    Interruption interruption;
    try {
        const py::gil_scoped_release released;
        work(interruption);
    } catch (const Error& error) {
        if (!interruption.raised()) throw Failure(type, error.what());
    }
    if (interruption.raised()) throw py::error_already_set();
}

CheckOptions options_of(const py::dict& given) {
    CheckOptions options;
    const auto take = [&](const char* key, std::string& value) {
        if (given.contains(key)) value = given[key].cast<std::string>();
    };
    take("module", options.module);
    take("size", options.size);
    take("timing", options.timing);
    take("bus", options.bus);
    take("pins", options.pins);
    take("wiring", options.wiring);
    take("address", options.address);
    take("samplerate", options.samplerate);
    take("input_format", options.input_format);
    take("power_on", options.power_on);
    take("glitch", options.glitch);
    take("invert", options.invert);
    take("vdd", options.vdd);
    take("expect", options.expect);
    take("ignore", options.ignore.emplace_back());
    if (options.ignore[0].empty()) options.ignore.clear();
    if (given.contains("rows")) {
        options.expectation =
            std::make_shared<Expectation>(parse_expectation(given["rows"].cast<std::string>(), "expect"));
    }
    options.strict = given.contains("strict");
    if (given.contains("jobs")) options.threads = given["jobs"].cast<unsigned>();
    return options;
}

/// A capture: a file, a file's bytes, or samples. It holds on to Python's buffer, so it goes under the GIL.
struct Capture {
    Capture(std::string capture_name, const std::optional<py::buffer>& data,
            std::optional<std::vector<std::string>> channel_names)
        : name(std::move(capture_name)), channels(std::move(channel_names)) {
        if (data) buffer = data->request();
    }

    std::string_view bytes() const {
        return {static_cast<const char*>(buffer->ptr), static_cast<std::size_t>(buffer->size)};
    }

    /// Null for anything but samples. Their mistakes are the caller's, not the capture's.
    std::unique_ptr<Source> open_if_samples(const ReadOptions& read) const {
        if (!channels) return nullptr;
        return open_array(
            {bytes().data(), buffer->format, buffer->itemsize, buffer->shape, buffer->strides, *channels},
            read);
    }
    std::unique_ptr<Source> open_file(const ReadOptions& read) const {
        return buffer ? open_capture_bytes(bytes(), name, read) : open_capture(name, read);
    }

    std::string name;
    std::optional<py::buffer_info> buffer;
    /// Set for samples.
    std::optional<std::vector<std::string>> channels;
};

void write_output(const std::string& path, const std::string& bytes) {
    unlocked(base_error, [&](Interruption&) { write_file(path, bytes); });
}

py::tuple report_parts(const Result& result, const std::string& html) {
    if (!html.empty()) write_output(html, render_html(result));
    py::object if_dropped = py::none();
    if (result.screen_if_dropped) if_dropped = py::cast(Glass(*result.screen_if_dropped, *result.profile));
    return py::make_tuple(result_json(result), text_report(result), Glass(result.screen, *result.profile),
                          if_dropped);
}

py::tuple certificate_parts(const Certificate& certificate, const std::string& html) {
    std::string errors;
    for (const std::string& error : certificate.errors()) errors += (errors.empty() ? "" : "\n") + error;
    if (certificate.verdict == Verdict::error) throw Failure(capture_error, errors);
    if (!html.empty()) write_output(html, certificate_html(certificate));
    return py::make_tuple(certificate_json(certificate), certificate_text(certificate));
}

/// As the command does it, with the expectation and the lcdscope.toml beside the file.
Result check_file(const std::string& path, const CheckOptions& options, Interruption& interruption) {
    if (is_batch_folder(path)) throw Error(printable(path) + ": it is a folder; check each capture in it");
    Result result = std::move(check_all({path}, options, interruption.batch(options.threads)).at(0));
    if (result.verdict == Verdict::error) throw Error(result.error);
    return result;
}

py::tuple check_capture(const Capture& capture, const py::dict& given, const std::string& html) {
    CheckOptions options = options_of(given);
    options.record = !html.empty();
    const Plan plan(options);
    std::unique_ptr<Source> source = capture.open_if_samples(plan.read);
    Result result;
    unlocked(capture_error, [&](Interruption& interruption) {
        if (!capture.buffer) {
            result = check_file(capture.name, options, interruption);
            return;
        }
        Run run(source ? std::move(source) : capture.open_file(plan.read), capture.name, plan);
        while (run.advance()) interruption.poll();
        result = run.finish();
    });
    return report_parts(result, html);
}

Certificate certify_in_memory(const Capture& capture, const CertifyOptions& options) {
    if (!capture.channels) return certify_bytes(capture.bytes(), capture.name, options);
    const auto source = capture.open_if_samples(Plan({.samplerate = options.check.samplerate}).read);
    return certify_bytes(to_vcd(read_all(*source)), capture.name, options);
}

py::tuple certify_captures(const std::vector<const Capture*>& captures, const py::dict& given, bool suite,
                           const std::string& name, const std::string& html) {
    const CheckOptions options = options_of(given);
    std::vector<std::string> paths;
    for (const Capture* capture : captures) {
        if (!capture->buffer) paths.push_back(capture->name);
    }
    const bool in_memory = paths.size() < captures.size();
    if (in_memory && captures.size() > 1)
        throw Error("several captures are certified together only as files");
    Certificate certificate;
    unlocked(usage_error, [&](Interruption& interruption) {
        const CertifyOptions all{options, suite, interruption.batch(options.threads), name};
        certificate = in_memory ? certify_in_memory(*captures[0], all) : certify(paths, all);
    });
    return certificate_parts(certificate, html);
}

/// The listing of `lcdscope decode --format jsonl`, a batch of edges at a time.
class Decoding {
public:
    Decoding(const Capture& capture, const py::dict& given, bool transactions)
        : listing_(Listing::Format::jsonl, transactions, [this](std::string_view line) { lines_ += line; }) {
        const Plan plan(options_of(given));
        std::unique_ptr<Source> source = capture.open_if_samples(plan.read);
        unlocked(capture_error, [&](Interruption&) {
            run_.emplace(source ? std::move(source) : capture.open_file(plan.read), capture.name, plan,
                         &listing_);
        });
    }

    /// Empty at the end.
    std::string read() {
        unlocked(capture_error, [&](Interruption& interruption) {
            while (run_ && lines_.empty()) {
                interruption.poll();
                if (run_->advance()) continue;
                result = result_json(run_->finish());
                run_.reset();
            }
        });
        return std::exchange(lines_, {});
    }

    /// At the end: the JSON of the check.
    std::string result;

private:
    std::string lines_;
    Listing listing_;
    std::optional<Run> run_;
};

Pin pin_called(const std::string& name) {
    if (const auto pin = find_pin(name)) return *pin;
    throw Error("no pin is called " + excerpt(name));
}

std::unique_ptr<VirtualDisplay> make_display(const py::dict& given, double oscillator, bool slowest,
                                             const std::string& pin_time, double i2c_rate) {
    const CheckOptions o = options_of(given);
    return std::make_unique<VirtualDisplay>(VirtualOptions{o.module, o.size, o.bus, o.timing, o.wiring,
                                                           o.address, o.ignore, o.strict, oscillator, slowest,
                                                           parse_duration(pin_time), i2c_rate});
}

void define_glass(py::module_& m) {
    py::class_<Glass>(m, "Glass")
        .def(py::init<std::string>(), "state"_a)
        .def("state", &Glass::state)
        .def("text", &Glass::text)
        .def("difference", &Glass::difference, "rows"_a)
        .def("shows", &Glass::shows, "text"_a)
        .def("json", [](const Glass& g) { return screen_json(g.screen); })
        .def("expectation", [](const Glass& g) { return expectation_text(g.screen); })
        .def("svg", [](const Glass& g) { return render_svg(g.screen, g.looks); })
        .def("png", [](const Glass& g) { return py::bytes(render_png(g.screen, g.looks)); });
}

void define_model(py::module_& m) {
    py::class_<Model>(m, "Model")
        .def(py::init<std::string, std::string, bool>(), "module"_a, "size"_a, "running"_a)
        .def("copy", [](const Model& model) { return model; })
        .def("step", &Model::step, "access"_a, "value"_a, "known"_a, "chip"_a)
        .def("encode", &Model::encode, "text"_a, "chip"_a)
        .def("glass", &Model::glass)
        .def("memory", [](const Model& model) {
            py::list chips;
            for (const Controller& c : model.chips()) chips.append(py::make_tuple(c.ddram, c.cgram, c.ac));
            return chips;
        });
}

// These keep the GIL, which is what lets threads share a display.
void define_display(py::module_& m) {
    using Lcd = VirtualDisplay;
    py::class_<Lcd>(m, "Display")
        .def(py::init(&make_display), "options"_a, "oscillator"_a, "slowest"_a, "pin_time"_a, "i2c_rate"_a)
        .def(
            "set", [](Lcd& lcd, const std::string& pin, bool high) { lcd.set(pin_called(pin), high); },
            "pin"_a, "high"_a)
        .def(
            "get", [](Lcd& lcd, const std::string& pin) { return lcd.get(pin_called(pin)); }, "pin"_a)
        .def(
            "set_pins",
            [](Lcd& lcd, const std::vector<std::pair<std::string, bool>>& named) {
                std::vector<std::pair<Pin, bool>> levels;
                for (const auto& [pin, high] : named) levels.emplace_back(pin_called(pin), high);
                lcd.set_pins(levels);
            },
            "levels"_a)
        .def("set_data", &Lcd::set_data, "lines"_a)
        .def("get_data", &Lcd::get_data)
        .def(
            "i2c_write",
            [](Lcd& lcd, std::uint8_t address, const std::vector<std::uint8_t>& data) {
                return lcd.i2c_write(address, data);
            },
            "address"_a, "data"_a)
        .def(
            "i2c_read",
            [](Lcd& lcd, std::uint8_t address, std::size_t count) {
                std::vector<std::uint8_t> data(count);
                return lcd.i2c_read(address, data) ? std::optional(data) : std::nullopt;
            },
            "address"_a, "count"_a)
        .def("set_i2c_rate", &Lcd::set_i2c_rate, "hertz"_a)
        .def(
            "wait", [](Lcd& lcd, const std::string& time) { lcd.wait(parse_duration(time)); }, "time"_a)
        .def("now", [](const Lcd& lcd) { return to_seconds(lcd.now()); })
        .def("dropped", &Lcd::dropped)
        .def("glass", [](const Lcd& lcd) { return Glass(lcd.screen(), lcd.profile()); })
        .def("vcd", [](const Lcd& lcd) { return py::bytes(to_vcd(lcd.trace())); })
        .def(
            "check",
            [](const Lcd& lcd, const std::string& html) {
                Result result;
                try {
                    result = lcd.check(!html.empty());
                } catch (const Error& error) {
                    throw Failure(capture_error, error.what());
                }
                return report_parts(result, html);
            },
            "html"_a)
        .def(
            "certify",
            [](const Lcd& lcd, bool suite, const std::string& name, const std::string& html) {
                return certificate_parts(lcd.certify(suite, name), html);
            },
            "suite"_a, "name"_a, "html"_a);
}

void define_module(py::module_& m) {
    m.attr("version") = LCDSCOPE_VERSION;
    define_errors(m);
    define_glass(m);
    define_model(m);
    define_display(m);
    py::class_<Capture>(m, "Capture")
        .def(py::init<std::string, std::optional<py::buffer>, std::optional<std::vector<std::string>>>(),
             "name"_a, "data"_a, "channels"_a);
    py::class_<Decoding>(m, "Decoding")
        .def(py::init<const Capture&, py::dict, bool>(), "capture"_a, "options"_a, "transactions"_a,
             py::keep_alive<1, 2>())
        .def("read", &Decoding::read)
        .def_readonly("result", &Decoding::result);
    m.def("check", &check_capture, "capture"_a, "options"_a, "html"_a);
    m.def("certify", &certify_captures, "captures"_a, "options"_a, "suite"_a, "name"_a, "html"_a);
    m.def("modules", &builtin_profile_ids);
    m.def("play_suite", &play_suite, "driver"_a, "columns"_a, "rows"_a);
    m.def("rules", &rules_json, "pattern"_a);
    m.def("write_file", &write_output, "path"_a, "content"_a);
}

}  // namespace
}  // namespace lcdscope::python

PYBIND11_MODULE(_native, m) { lcdscope::python::define_module(m); }
