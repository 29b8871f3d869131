#pragma once

#include <pybind11/pybind11.h>

namespace lcdscope::python {

/// Plays the C suite through the methods that `driver` has. Throws Error, or what the driver raised.
void play_suite(const pybind11::object& driver, int columns, int rows);

}  // namespace lcdscope::python
