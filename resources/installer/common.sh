# Shared by the build and the trials. TALUSNET_BUILD names the folder for downloads, kept stages and trials.
set -euo pipefail
umask 022
recipes=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
checkout=$(cd "$recipes/../.." && pwd)
work=$(realpath -m "${TALUSNET_BUILD:-$checkout/build/installer}")
tools=$work/tools/bin/python
export PYTHONDONTWRITEBYTECODE=1

fail() {
    echo "$*" >&2
    exit 1
}

# Installs those of the named Debian packages that are missing.
need() {
    command -v dpkg-query >/dev/null || fail "The installers are built on Debian 12, with these packages: $*"
    local absent root=()
    absent=$(dpkg-query -W -f='${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p' |
        grep -Fxvf - <(printf '%s\n' "$@")) || return 0
    echo "Installing Debian packages:" $absent >&2
    [ "$EUID" = 0 ] || root=(sudo)
    "${root[@]}" apt-get update -qq
    "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $absent >&2
}

# Makes the Python environment that the recipes run in.
need_tools() {
    local python=${PYTHON:-/usr/bin/python3} stamp
    need python3 python3-venv
    stamp=$({ "$python" -VV; echo "$work"; cat "$recipes/pins.txt"; } | cksum)
    [ "$(cat "$work/tools/stamp" 2>/dev/null)" != "$stamp" ] || return 0
    "$python" -m venv --clear "$work/tools"
    "$tools" -m pip install --quiet --constraint "$recipes/pins.txt" cython pefile
    echo "$stamp" >"$work/tools/stamp"
}
