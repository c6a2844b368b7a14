#!/bin/sh
# Makes .venv with the pinned versions, and installs or names the system libraries that Qt lacks.
set -eu
cd "$(dirname "$0")/.."
PYTHON=${PYTHON:-python3}

# Each library that Qt loads, and the Debian package that holds it.
QT_LIBRARIES="libEGL.so.1:libegl1 libGL.so.1:libgl1 libglib-2.0.so.0:libglib2.0-0 libdbus-1.so.3:libdbus-1-3
libfontconfig.so.1:libfontconfig1 libX11-xcb.so.1:libx11-xcb1 libxkbcommon-x11.so.0:libxkbcommon-x11-0
libxcb-cursor.so.0:libxcb-cursor0 libxcb-icccm.so.4:libxcb-icccm4 libxcb-image.so.0:libxcb-image0
libxcb-keysyms.so.1:libxcb-keysyms1 libxcb-randr.so.0:libxcb-randr0 libxcb-render-util.so.0:libxcb-render-util0
libxcb-shape.so.0:libxcb-shape0 libxcb-sync.so.1:libxcb-sync1 libxcb-xfixes.so.0:libxcb-xfixes0
libxcb-xkb.so.1:libxcb-xkb1"

apt_install() {
    command -v apt-get >/dev/null || return 1
    if [ "$(id -u)" = 0 ]; then as_root=""
    elif ! command -v sudo >/dev/null; then return 1
    elif [ -t 0 ]; then as_root="sudo"
    else as_root="sudo -n"
    fi
    echo "Installing $*"
    $as_root apt-get update -qq && $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null
}

if ! "$PYTHON" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
    echo "tmadesk needs Python 3.11 or later. Name one with: make run PYTHON=python3.12" >&2
    exit 1
fi

if [ "$(uname)" = Linux ]; then
    libraries="" packages=""
    for pair in $QT_LIBRARIES; do
        if ! "$PYTHON" -c 'import ctypes, sys; ctypes.CDLL(sys.argv[1])' "${pair%%:*}" 2>/dev/null; then
            libraries="$libraries ${pair%%:*}" packages="$packages ${pair##*:}"
        fi
    done
    [ -z "$packages" ] || apt_install $packages fonts-dejavu-core || {
        echo "The window needs these system libraries:$libraries" >&2
        echo "On Debian or Ubuntu: sudo apt-get install$packages" >&2
    }
fi

if [ ! -x .venv/bin/pip ]; then
    "$PYTHON" -c 'import ensurepip' 2>/dev/null || apt_install python3-venv || true
    "$PYTHON" -m venv .venv
fi

wanted=$(cat pyproject.toml packaging/constraints.txt | cksum)
if [ "$(cat .venv/installed 2>/dev/null)" != "$wanted" ]; then
    echo "Installing tmadesk and its libraries into .venv"
    .venv/bin/pip install --quiet --constraint packaging/constraints.txt --editable '.[dev]'
    echo "$wanted" >.venv/installed
fi
