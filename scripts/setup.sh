# shellcheck shell=bash
# Functions that the scripts share. Each installs what is missing, and says so.

set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "$root"
cache=${XDG_CACHE_HOME:-$HOME/.cache}/scd-display
export SCD_CACHE=$cache
export PATH=$PATH:/usr/sbin:/sbin
unset PYTHONDONTWRITEBYTECODE # or Home Assistant is compiled again at every start
uv=$root/.venv/uv/bin/uv

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf '%s\n' "$*" >&2; exit 1; }

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

apt_install() {
    command -v apt-get >/dev/null || fail "Install these with your package manager, then run this again: $*"
    [ "$(id -u)" = 0 ] || command -v sudo >/dev/null || fail "As root, run: apt-get install $*"
    say "Installing with apt: $*"
    as_root apt-get update -qq >&2
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# need COMMAND:PACKAGE...
need() {
    local pair missing=()
    for pair in "$@"; do
        command -v "${pair%%:*}" >/dev/null || missing+=("${pair##*:}")
    done
    [ ${#missing[@]} = 0 ] && return
    apt_install "${missing[@]}"
    if [[ " ${missing[*]} " == *" mosquitto "* ]] && [ -d /run/systemd/system ]; then
        say "Debian also starts Mosquitto as a service, on loopback. The tests do not use that one."
    fi
}

need_uv() {
    "$uv" --version >/dev/null 2>&1 && return
    python3 -c 'import ensurepip' 2>/dev/null || apt_install python3 python3-venv
    say "Installing uv into .venv/uv"
    python3 -m venv --clear .venv/uv
    .venv/uv/bin/python -m pip install -q --disable-pip-version-check uv==0.13.15 >&2
}

# installed_python TEST CANDIDATE...: print the first whose version `v` passes the test.
installed_python() {
    local test=$1 candidate
    shift
    for candidate in "$@"; do
        "$candidate" -c "import sys; v = sys.version_info; assert $test; print(sys.executable)" \
            2>/dev/null && return
    done
    return 1
}

python_from_uv() {
    say "Installing Python $1 with uv"
    "$uv" python install -q --no-bin "$1" >&2 || return
    "$uv" python find --managed-python "$1"
}

python_from_micromamba() {
    command -v micromamba >/dev/null || return
    say "Installing Python $1 from conda-forge into $cache/python-$1"
    rm -rf "$cache/python-$1"
    micromamba create -q -y -p "$cache/python-$1" --override-channels -c conda-forge "python=$1" >&2 &&
        echo "$cache/python-$1/bin/python"
}

# find_python VERSION TEST: print a Python whose version `v` passes the test.
# It comes from PATH, else from uv, else from micromamba; the last two install VERSION.
find_python() {
    installed_python "$2" "python$1" "/usr/bin/python$1" python3 "$cache/python-$1/bin/python" && return
    need_uv
    python_from_uv "$1" || python_from_micromamba "$1" || fail "This needs a Python with $2.
None is on PATH, and neither uv nor micromamba could install one.
Put python$1 on PATH, or install micromamba, and run this again."
}

oldest_python() { find_python 3.11 'v[:2] == (3, 11)'; }
any_python() { find_python 3.13 'v >= (3, 11)'; }
home_assistant_python() { find_python 3.13 '(3, 13, 2) <= v < (3, 14)'; }
newest_python() { find_python 3.14 '(3, 14, 2) <= v < (3, 15)'; }

# unpack_debian FOLDER DESCRIPTION ARCHITECTURE PACKAGES: unless that has been done.
unpack_debian() {
    [ -e "$1/.complete" ] && return
    need mmdebstrap:mmdebstrap
    say "Unpacking $2 into $1"
    scripts/unpack-debian "$1" "$3" "$4"
    touch "$1/.complete"
}

# For tests/kernel and tests/pi.
need_arm64_kernel() {
    unpack_debian "$cache/arm64" "Debian 13's arm64 kernel and Python" \
        arm64 linux-image-arm64,python3,busybox-static
}

# once FOLDER DESCRIPTION COMMAND...: run a command, unless it ran since the pins last changed.
once() {
    local folder=$1 description=$2 stamp
    shift 2
    stamp=$({ echo "$root $*" && cat pyproject.toml requirements/*.txt; } | cksum)
    grep -qsx "$stamp" "$folder/.installed" && return
    need_uv
    say "Installing $description into $folder"
    "$@"
    echo "$stamp" >>"$folder/.installed"
}

_make_environment() {
    local folder=$1 python
    python=$("$2") || exit
    shift 2
    "$uv" venv -q --clear --python "$python" "$folder"
    "$uv" pip install -q --python "$folder" "$@"
}

# environment NAME PYTHON_FINDER DESCRIPTION PIP_ARGUMENT...
environment() {
    local folder=.venv/$1 finder=$2 description=$3
    shift 3
    [ -x "$folder/bin/python" ] || rm -rf "$folder"
    once "$folder" "$description" _make_environment "$folder" "$finder" "$@"
}

bridge_environment() {
    environment bridge oldest_python "the bridge and its test tools" -e . -r requirements/bridge.txt
}

# _add_manifest_requirements FOLDER PINS
_add_manifest_requirements() {
    "$1/bin/python" -m rig.ha_requirements >"$1/from-manifests.txt"
    "$uv" pip install -q --python "$1" -r "$1/from-manifests.txt" -r "$2"
}

# _home_assistant NAME PYTHON_FINDER DESCRIPTION PINS
_home_assistant() {
    need gcc:gcc g++:g++ # some of Home Assistant's requirements have no wheel
    environment "$1" "$2" "$3" -e . -r "$4"
    once ".venv/$1" "its frontend and what its integrations need" \
        _add_manifest_requirements ".venv/$1" "$4"
}

home_assistant_environment() {
    _home_assistant home-assistant home_assistant_python "Home Assistant" \
        requirements/home-assistant.txt
}

# With pytest, mypy and Playwright.
home_assistant_test_environment() {
    home_assistant_environment
    once .venv/home-assistant "the integration's test tools" \
        "$uv" pip install -q --python .venv/home-assistant -r requirements/integration.txt
}

_add_newest_test_tools() {
    "$uv" pip install -q --python .venv/newest-home-assistant \
        -r requirements/newest-integration.txt -r requirements/newest-home-assistant.txt
    "$uv" pip install -q --python .venv/newest-home-assistant \
        --no-deps -r requirements/newest-harness.txt
}

newest_environment() {
    _home_assistant newest-home-assistant newest_python "the newest Home Assistant" \
        requirements/newest-home-assistant.txt
    once .venv/newest-home-assistant "its test tools" _add_newest_test_tools
}
