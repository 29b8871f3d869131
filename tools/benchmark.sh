#!/bin/bash
# tools/benchmark.sh [--quick] [ROW...]: builds what it needs and measures the goals of docs/figures.md.
set -euo pipefail
# shellcheck source=tools/setup.sh
. "$(dirname "$(readlink -f "$0")")/setup.sh"

prepare 'build|benchmark' build benchmark_programs CMAKE_BUILD_TYPE=Release
# The row `web` runs if it is named, or if no row is.
if [[ " $* " == *" web "* || ! " $* " =~ \ [a-z0-9][a-z0-9-]*\  ]]; then "$root/tools/web.sh"; fi
exec /usr/bin/python3 -B "$root/tools/benchmark/goals.py" --build "$root/build" "$@"
