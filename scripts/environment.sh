# Sourced by the other scripts. `use_environment EXTRA...` makes .venv if need be, installs the
# checkout into it with those extras, and puts it first on PATH.

root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
venv="$root/.venv"

die() {
    echo "stgen: $1" >&2
    exit 2
}

# A venv's programs are in bin/, or on Windows in Scripts/.
programs() {
    if [ -d "$venv/Scripts" ]; then
        printf '%s\n' "$venv/Scripts"
    else
        printf '%s\n' "$venv/bin"
    fi
}

make_venv() {
    for python in ${PYTHON:+"$PYTHON"} python3 python3.15 python3.14 python3.13 python3.12 python3.11 python py; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            "$python" -m venv --clear "$venv" >&2 && return
            die "cannot make $venv; on Debian and Ubuntu, install python3-venv"
        fi
    done
    die "Python 3.11 or later is needed; set PYTHON to its path"
}

has_python() {
    [ -x "$(programs)/python" ] || [ -x "$(programs)/python.exe" ]
}

use_environment() {
    # A stamp per extra goes stale when the dependencies change or the checkout moves.
    stamp=$({ cat "$root/pyproject.toml"; echo "$root"; } | cksum)
    missing=
    for extra in "$@"; do
        [ "$(cat "$venv/.stamp-$extra" 2>/dev/null)" = "$stamp" ] || missing="${missing:+$missing,}$extra"
    done
    if [ -n "$missing" ] || ! has_python; then
        echo "Setting up $venv" >&2
        "$(programs)/pip" --version >/dev/null 2>&1 || make_venv
        extras=$(IFS=,; echo "$*")
        if ! log=$(cd "$root" && "$(programs)/python" -m pip install -q -e ".[$extras]" 2>&1 </dev/null); then
            echo "$log" >&2
            die "pip could not install the dependencies"
        fi
        for extra in "$@"; do
            echo "$stamp" >"$venv/.stamp-$extra"
        done
    fi
    PATH="$(programs):$PATH"
    export PATH
}
