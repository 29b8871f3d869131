#!/bin/bash
# Installs what is missing, builds and runs the tests. Arguments go to ctest: tools/test.sh -R Vcd
# Tests on outside captures run when LCDSCOPE_CORPUS names their folder.
set -euo pipefail
# shellcheck source=tools/setup.sh
. "$(dirname "$(readlink -f "$0")")/setup.sh"

[[ -z ${LCDSCOPE_CORPUS:-} ]] || LCDSCOPE_CORPUS=$(realpath "$LCDSCOPE_CORPUS")
prepare 'build|test' build all CMAKE_BUILD_TYPE=Release LCDSCOPE_TESTS=ON
exec ctest --test-dir "$root/build" -j "$(nproc)" --output-on-failure --no-tests=error "$@"
