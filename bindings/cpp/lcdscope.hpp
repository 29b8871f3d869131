#pragma once

// The C++ API. It is installed as <lcdscope/lcdscope.hpp>, together with those of headers.cmake.

#include "bindings/c/virtual_display.hpp"
#include "conformance/batch/batch.hpp"
#include "conformance/certify/certify.hpp"
#include "conformance/certify/render.hpp"
#include "conformance/engine/check.hpp"
#include "conformance/engine/comparison.hpp"
#include "conformance/engine/info.hpp"
#include "conformance/report/comparison_text.hpp"
#include "conformance/report/html/html.hpp"
#include "conformance/report/info_text.hpp"
#include "conformance/report/json.hpp"
#include "conformance/report/listing.hpp"
#include "conformance/report/picture/picture.hpp"
#include "conformance/report/text.hpp"
