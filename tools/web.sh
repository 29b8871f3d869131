#!/bin/bash
# Builds build-web/lcdscope.html, the page, and build-web/lcdscope.js, the command line for Node.
# With --test, it then lints the JavaScript and tests both against the native program.
set -euo pipefail
# shellcheck source=tools/setup.sh
. "$(dirname "$(readlink -f "$0")")/setup.sh"

emscripten_version=4.0.9
# What is downloaded serves every checkout, and outlasts build-web.
downloads=${LCDSCOPE_WEB_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/lcdscope}
# Debian's source packages of the libraries that are not just headers.
libraries=(fmtlib giflib libdeflate libisal libpng1.6 libzip nettle pugixml zlib)
linters=(eslint@9.39.5 @eslint/js@9.39.5 globals@17.15.1)

fail() {
    say "$@"
    exit 2
}

find_emscripten() {
    ! command -v em++ >/dev/null || return 0
    local prefix=$downloads/emscripten-$emscripten_version
    if [[ ! -f $prefix/installed ]]; then
        command -v micromamba >/dev/null ||
            fail "this needs Emscripten $emscripten_version or later. Install micromamba, and run this again to" \
                "have it fetched from conda-forge; or install Emscripten's emsdk and put em++ on the path"
        say "installing Emscripten $emscripten_version in $prefix"
        rm -rf "$prefix"
        micromamba create -y -q -p "$prefix" --override-channels -c conda-forge "emscripten=$emscripten_version" ||
            fail "micromamba could not install Emscripten"
        touch "$prefix/installed"
    fi
    # Last, so that its clang and Python do not replace the system's.
    PATH=$PATH:$prefix/bin
}

# With package lists of its own, apt needs neither root nor deb-src lines in the system's sources.
fetch_libraries() {
    local folder=$downloads/sources scratch=$downloads/apt library
    [[ $(cat "$folder/list" 2>/dev/null) != "${libraries[*]}" ]] || return 0
    command -v apt-get >/dev/null || fail "this needs Debian's apt, to fetch the sources of ${libraries[*]}"
    say "fetching the sources of ${libraries[*]}"
    rm -rf "$folder" "$scratch"
    mkdir -p "$folder" "$scratch/lists/partial"
    local targets=(apt-get indextargets --no-release-info --format "deb-src \$(REPO_URI) \$(RELEASE) main")
    # shellcheck source=/dev/null
    "${targets[@]}" | grep " $(. /etc/os-release && echo "$VERSION_CODENAME") main$" |
        grep -i debian | sort -u >"$scratch/sources.list" || fail "apt has no source of Debian's packages"
    local apt=(apt-get -qq -o "Dir::Etc::SourceList=$scratch/sources.list" -o Dir::Etc::SourceParts=-
        -o "Dir::State::Lists=$scratch/lists" -o "Dir::Cache=$scratch" -o APT::Sandbox::User="$(id -un)")
    "${apt[@]}" update || fail "apt could not fetch its list of source packages"
    (cd "$scratch" && "${apt[@]}" source --download-only --only-source "${libraries[@]}" >/dev/null) ||
        fail "apt could not fetch the source packages"
    for library in "${libraries[@]}"; do
        dpkg-source -q --no-check --no-copy -x "$scratch/${library}_"*.dsc "$folder/$library"
    done
    rm -rf "$scratch"
    echo "${libraries[*]}" >"$folder/list"
}

lint() {
    local folder=$downloads/eslint
    if [[ $(cat "$folder/list" 2>/dev/null) != "${linters[*]}" ]]; then
        npm install --silent --ignore-scripts --no-audit --prefix "$folder" "${linters[@]}" ||
            fail "npm could not install ${linters[*]}"
        echo "${linters[*]}" >"$folder/list"
    fi
    NODE_PATH=$folder/node_modules "$folder/node_modules/.bin/eslint" --max-warnings 0 \
        --config tools/eslint.config.js bindings conformance tools
}

run_tests() {
    prepare 'build|test' build lcdscope CMAKE_BUILD_TYPE=Release LCDSCOPE_TESTS=ON
    LCDSCOPE=$root/build/lcdscope LCDSCOPE_WEB=$root/build-web \
        /usr/bin/python3 -B -m pytest -q -rs -p no:cacheprovider bindings/web
}

[[ $* == '' || $* == --test ]] || fail "usage: tools/web.sh [--test]"
mkdir -p "$downloads" "$root/build-web"
install_once 'build|web' "$root/build-web" >&2
find_emscripten >&2
fetch_libraries >&2
prepare 'build|web' build-web web CMAKE_BUILD_TYPE=Release "LCDSCOPE_WEB_SOURCES=$downloads/sources" \
    "CMAKE_TOOLCHAIN_FILE=$(em-config EMSCRIPTEN_ROOT)/cmake/Modules/Platform/Emscripten.cmake"
say "built build-web/lcdscope.html and build-web/lcdscope.js"
if (($#)); then
    cd "$root"
    lint
    run_tests
fi
