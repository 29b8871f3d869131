#!/bin/bash
# Installs what is missing, builds build/lcdscope and runs it. Without arguments it runs the demo.
set -euo pipefail
# shellcheck source=tools/setup.sh
. "$(dirname "$(readlink -f "$0")")/setup.sh"

prepare build build product CMAKE_BUILD_TYPE=Release
(($#)) || set -- demo
exec "$root/build/lcdscope" "$@"
