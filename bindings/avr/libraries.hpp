#pragma once

// libsimavr and libdw are loaded on first use, so that the other commands start without them.

namespace lcdscope::avr {

/// Both throw Error. libdw brings libelf.
void* simavr_symbol(const char* name);
void* elfutils_symbol(const char* name);

}  // namespace lcdscope::avr

#define SIMAVR(function) (reinterpret_cast<decltype(&(function))>(::lcdscope::avr::simavr_symbol(#function)))
#define ELFUTILS(function) \
    (reinterpret_cast<decltype(&(function))>(::lcdscope::avr::elfutils_symbol(#function)))
