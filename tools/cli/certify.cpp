#include "conformance/certify/certify.hpp"

#include "conformance/certify/render.hpp"
#include "tools/cli/command.hpp"
#include "tools/cli/console.hpp"

namespace lcdscope::cli {

Action certify_command(CLI::App& app) {
    struct Arguments : BatchArguments {
        bool suite = false;
        std::string name;
    };
    const auto args = std::make_shared<Arguments>();
    add_batch_arguments(app, *args, "Also write the certificate as a printable page");
    app.get_option("--module")->description("A module from 'lcdscope modules', your own profile, or all");
    app.add_flag("--suite", args->suite, "Find the scenarios of 'lcdscope suite' and compare their screens");
    app.add_option("--name", args->name, "The driver's name, for the certificate")->type_name("TEXT");
    return [args] {
        Console console(*args);
        const Certificate certificate = certify(
            args->paths, {args->options, args->suite, {args->jobs, false, console.progress()}, args->name});
        for (const std::string& error : certificate.errors()) console.complain(error);
        if (!args->html.empty()) write_file(args->html, certificate_html(certificate));
        console.write(args->format == "json"    ? certificate_json(certificate)
                      : args->format == "junit" ? certificate_junit(certificate)
                                                : certificate_text(certificate, console.style()));
        console.commit();
        return exit_code(certificate.verdict);
    };
}

}  // namespace lcdscope::cli
