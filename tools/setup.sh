# shellcheck shell=bash
# What run.sh, test.sh, fuzz.sh and .ci/run share. Everything here writes to stderr and leaves stdin alone.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

say() { echo "lcdscope: $*" >&2; }

# install_packages SECTIONS: installs what is missing of those sections ("build|test") of packages.txt.
install_packages() {
    # Elsewhere than on Debian, CMake names what is missing.
    command -v dpkg-query >/dev/null || return 0
    local wanted missing sudo=()
    mapfile -t wanted < <(awk -v sections="^.($1).$" \
        '/^\[/ { on = $0 ~ sections; next } on && /^[a-z]/ { print $1 }' "$root/tools/packages.txt")
    mapfile -t missing < <(printf '%s\n' "${wanted[@]}" | grep -vxFf <(
        dpkg-query -W -f '${db:Status-Status} ${Package}\n' "${wanted[@]}" 2>/dev/null | sed -n 's/^installed //p'))
    ((${#missing[@]})) || return 0

    ((EUID == 0)) || sudo=(sudo)
    say "installing ${missing[*]}"
    local apt=("${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    "${apt[@]}" update || say "could not update the package lists; trying with the old ones"
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" || {
        say "could not install them; as root, run: apt-get install ${missing[*]}"
        return 1
    }
}

# install_once SECTIONS FOLDER: asks dpkg only if the list or the system has changed since the last time.
install_once() {
    local stamp=$2/packages-${1//|/-}.stamp
    [[ $stamp -nt $root/tools/packages.txt && $stamp -nt /var/lib/dpkg/status ]] ||
        { install_packages "$1" && touch "$stamp"; }
}

# configure FOLDER [NAME=VALUE...]: runs CMake unless the folder has those settings already.
configure() {
    local folder=$1 setting current=true launcher=()
    shift
    local settings=(CMAKE_UNITY_BUILD=ON "$@")
    for setting in "${settings[@]}"; do
        grep -qsx "${setting%%=*}:[A-Z]*=${setting#*=}" "$folder/CMakeCache.txt" || current=false
    done
    # A folder made by another generator, or for a checkout that has since moved, cannot be reused.
    if ! grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$folder/CMakeCache.txt" ||
        [[ ! -f $folder/build.ninja ]]; then
        rm -rf "$folder/CMakeCache.txt" "$folder/CMakeFiles"
        current=false
    fi
    ! $current || return 0
    ! command -v ccache >/dev/null || launcher=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache)
    say "configuring ${folder#"$root"/}"
    cmake -S "$root" -B "$folder" -G Ninja --log-level=WARNING "${launcher[@]}" "${settings[@]/#/-D}"
}

# build FOLDER TARGET: silent when there is nothing to do.
build() {
    ninja -C "$1" -j "$(nproc)" "$2" |
        sed -uE '/^ninja: (Entering directory|no work to do)|Re-checking globbed directories/d'
}

# prepare SECTIONS FOLDER TARGET [NAME=VALUE...]: all three steps, one caller at a time. Exits 2 on failure.
prepare() {
    local sections=$1 folder=$root/$2 target=$3
    shift 3
    mkdir -p "$folder" || exit 2
    # shellcheck disable=SC2094 # The folder is opened only to be locked.
    {
        flock 9 && install_once "$sections" "$folder" 9<&- && configure "$folder" "$@" 9<&- &&
            build "$folder" "$target" 9<&-
    } 9<"$folder" </dev/null >&2 || {
        say "the build failed"
        exit 2
    }
}
