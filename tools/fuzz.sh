#!/bin/bash
# tools/fuzz.sh [SECONDS] [TARGET]: runs each fuzz target, or one, under ASan and UBSan for that
# much processor time (60 s by default).
# A failing input is left in build-fuzz/found/. Once it is fixed, move it to the target's fuzz_inputs folder.
set -euo pipefail
# shellcheck source=tools/setup.sh
. "$(dirname "$(readlink -f "$0")")/setup.sh"

# stop_after PID SECONDS: asks libFuzzer to finish. Its own limit goes by the clock, which says little on a
# busy machine.
stop_after() {
    local stat
    while sleep 1 && read -ra stat 2>/dev/null <"/proc/$1/stat"; do
        ((stat[13] + stat[14] < $2 * $(getconf CLK_TCK))) || kill -USR1 "$1"
    done
}

# Recording where each block was allocated is slow. To see that for a failing input, give the
# input to the target's program in build-fuzz/fuzzers/.
export ASAN_OPTIONS=${ASAN_OPTIONS:-malloc_context_size=0:quarantine_size_mb=8}
seconds=${1:-60}
mapfile -t sources < <(find "$root" -path "$root/build*" -prune -o -name "${2:-*_fuzz}.cpp" -print | sort)
((${#sources[@]})) || {
    say "there is no fuzz target ${2:-}"
    exit 2
}
for source in "${sources[@]}"; do
    target=$(basename "$source" .cpp)
    CC=clang CXX=clang++ prepare 'build|test' build-fuzz "$target" CMAKE_BUILD_TYPE=Sanitize LCDSCOPE_FUZZ=ON
    work=$root/build-fuzz
    mkdir -p "$work/corpus/$target" "$work/found"
    # A script for the simulated host says much in few bytes. 0 leaves the length to libFuzzer.
    longest=0
    [[ $target != edges_fuzz ]] || longest=96
    (
        fuzzer=$BASHPID
        stop_after "$fuzzer" "$seconds" &
        # The timeout goes by the clock too.
        exec "$work/fuzzers/$target" -timeout=120 -rss_limit_mb=1024 -print_final_stats=1 \
            -print_funcs=0 -entropic=0 -reload=0 -max_len="$longest" \
            -artifact_prefix="$work/found/$target-" "$work/corpus/$target" "$(dirname "$source")/fuzz_inputs/$target"
    )
done
