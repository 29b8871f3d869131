#include "bindings/avr/run.hpp"

#include "captures/support/output_file.hpp"
#include "conformance/batch/report.hpp"
#include "conformance/certify/render.hpp"
#include "tools/cli/command.hpp"
#include "tools/cli/console.hpp"

namespace lcdscope::cli {
namespace {

struct RunArguments : BatchArguments {
    std::string firmware;
    avr::RunOptions run;
    bool suite = false;
};

void add_board_options(CLI::App& app, RunArguments& args) {
    const auto add = [&](const char* name, std::string& value, const char* type, const char* help) {
        app.add_option(name, value, help)->type_name(type)->group("The board");
    };
    add("--mcu", args.run.mcu, "NAME", "As avr-gcc's -mmcu (default: from the image)");
    add("--clock", args.run.clock, "RATE", "The MCU's clock (default 16M)");
    add("--time", args.run.time, "TIME", "How long to simulate (default 2s; the suite runs to its end)");
    add("--boot", args.run.boot, "TIME",
        "From power-on to the first instruction. Without it, a short\npower-on wait only warns");
}

int certify_firmware(const RunArguments& args, Console& console) {
    const Certificate certificate = avr::run_suite(args.firmware, args.run);
    if (!args.html.empty()) write_file(args.html, certificate_html(certificate));
    console.write(args.format == "json"    ? certificate_json(certificate)
                  : args.format == "junit" ? certificate_junit(certificate)
                                           : certificate_text(certificate, console.style()));
    return exit_code(certificate.verdict);
}

}  // namespace

Action run_command(CLI::App& app) {
    const auto args = std::make_shared<RunArguments>();
    app.add_option("FIRMWARE", args->firmware, "An AVR image, .elf or .hex")->required()->type_name("");
    add_format_option(app, args->format, {"text", "json", "junit"});
    app.add_option("-o,--output", args->output, "Write the report there, whole or not at all")
        ->type_name("FILE");
    app.add_option("--html", args->html, "Also write the report as one self-contained page")
        ->type_name("FILE");
    app.add_option("--save", args->run.save, "Keep the trace, as VCD or as a sigrok session (.sr)")
        ->type_name("FILE");
    auto* const suite = app.add_flag("--suite", args->suite, "The image plays 'lcdscope suite': certify it");
    app.add_option("--name", args->run.name, "The driver's name, for the certificate")
        ->type_name("TEXT")
        ->needs(suite);
    add_board_options(app, *args);
    add_reading_options(app, args->options);
    add_judging_options(app, args->options);
    app.get_option("--pins")
        ->type_name("PIN=PORT,...")
        ->description("Some or all of the display's pins: rs=PB4,e=PB3,d4=PD5");
    // There is no analyzer here, and the display is powered at time 0.
    for (const char* name :
         {"--samplerate", "--input-format", "--power-on", "--glitch", "--invert", "--vdd"}) {
        if (CLI::Option* const option = app.get_option_no_throw(name)) app.remove_option(option);
    }
    return [args] {
        Console console(*args);
        args->run.check = args->options;
        args->run.check.record = !args->html.empty();
        if (const auto progress = console.progress())
            args->run.progress = [=](std::optional<double> share) { progress(share, args->firmware); };
        const BatchOutput output{args->format, console.style(), args->html,
                                 [&](std::string_view text) { console.write(text); },
                                 [&](const std::string& message) { console.complain(message); }};
        const int code = args->suite ? certify_firmware(*args, console)
                                     : exit_code(report_one(avr::run(args->firmware, args->run), output));
        console.commit();
        return code;
    };
}

}  // namespace lcdscope::cli
