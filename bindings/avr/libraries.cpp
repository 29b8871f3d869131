#include "bindings/avr/libraries.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include "captures/support/error.hpp"

namespace lcdscope::avr {
namespace {

void* symbol_of(void* library, const char* name, const char* what, const char* package) {
    void* const symbol = library == nullptr ? nullptr : ::dlsym(library, name);
    if (symbol == nullptr)
        throw Error(fmt::format("this needs {}, which cannot be loaded; install {}", what, package));
    return symbol;
}

}  // namespace

void* simavr_symbol(const char* name) {
    static void* const library = ::dlopen("libsimavr.so.2", RTLD_LAZY | RTLD_LOCAL);
    return symbol_of(library, name, "libsimavr 1.6", "libsimavr2");
}

void* elfutils_symbol(const char* name) {
    static void* const library = ::dlopen("libdw.so.1", RTLD_LAZY | RTLD_LOCAL);
    return symbol_of(library, name, "libdw", "libdw1");
}

}  // namespace lcdscope::avr
