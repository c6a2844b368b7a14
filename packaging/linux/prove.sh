#!/bin/bash
# Prove the installers on a minimal Debian root: no Python, an ordinary user, no network, a real X server.
#
#   sudo packaging/linux/prove.sh ROOT PACKAGE.deb [ARCHIVE.tar.xz]
#
# ROOT is made if it is absent, which needs the network, and is kept for the next run. Set MIRROR to choose
# debootstrap's mirror. The pictures, tables and report are left in ROOT/home/designer.
# PYTHON, by default the checkout's .venv, makes two sample inputs. It, Xvfb and xdotool run outside the root,
# so that their libraries cannot hide one that the package lacks.
set -euo pipefail

[ $# -ge 2 ] || { sed -n '4s/^# *//p' "$0" >&2; exit 2; }
root=$(realpath -m "$1") deb=$(realpath "$2") archive=${3:+$(realpath "$3")}
recipes=$(dirname "$(realpath "$0")")
python=${PYTHON:-$recipes/../../.venv/bin/python}
home=/home/designer
mark=$root/etc/tmadesk-proof

fail() { echo "FAILED: $*" >&2; exit 1; }
step() { echo "== $*"; }

make_root() {
    if [ ! -e "$mark" ]; then
        [ -z "$(ls -A "$root" 2>/dev/null)" ] || fail "$root is not empty, and this script did not make it"
        debootstrap --variant=minbase bookworm "$root" ${MIRROR:+"$MIRROR"} >/dev/null
        chroot "$root" useradd --home-dir $home designer
        touch "$mark"
    fi
    # The last two stand for a desktop, whose menus and file types the package must reach.
    local needs
    needs="$(dpkg-deb --field "$deb" Depends), shared-mime-info, desktop-file-utils"
    if [ "$(cat "$mark")" != "$needs" ]; then
        chroot "$root" apt-get update -qq
        DEBIAN_FRONTEND=noninteractive chroot "$root" apt-get satisfy -qq --no-install-recommends \
            -o Dpkg::Use-Pty=0 "$needs" >/dev/null
        echo "$needs" >"$mark"
    fi
}

# The rest runs in namespaces of its own: the network is gone, and no mount or process outlives the script.
if [ -z "${PROOF_ISOLATED:-}" ]; then
    make_root
    PROOF_ISOLATED=1 exec unshare --net --mount --pid --ipc --kill-child --mount-proc "$0" "$@"
fi

# With PROJ_DATA and PROJ_LIB at an empty folder, as another program may have left them.
as_user() {
    chroot --userspec=designer:designer "$root" env -i -C $home HOME=$home PATH=/usr/bin:/bin LANG=C.UTF-8 \
        DISPLAY=:0 XDG_RUNTIME_DIR=$home/.run PROJ_DATA=/srv PROJ_LIB=/srv timeout 600 "$@"
}

# Passes if the command succeeds, writes its last argument and shows no traceback.
makes() {
    local made=$root$home/${*: -1}
    as_user "$@" >"$root$home/last.log" 2>&1 || { cat "$root$home/last.log"; fail "$*"; }
    ! grep -A30 Traceback "$root$home/last.log" || fail "$*"
    [ -s "$made" ] || fail "$* wrote nothing"
}

system_files() { (cd "$root" && find usr etc opt | sort); }

mount -t proc proc "$root/proc"
for folder in "$root/dev/shm" "$root/tmp"; do mount -t tmpfs -o mode=1777 tmpfs "$folder"; done
mkdir -p -m 1777 /tmp/.X11-unix "$root/tmp/.X11-unix"
mount --bind "$root/tmp/.X11-unix" /tmp/.X11-unix
Xvfb :0 -nolock -screen 0 1600x1000x24 2>/dev/null &
export DISPLAY=:0
rm -rf "${root:?}$home"
chroot "$root" install -d -o designer -g designer -m 700 $home $home/.run

step "Install"
chroot "$root" dpkg --purge tmadesk >/dev/null 2>&1
before=$(system_files)
! grep -E 'bin/python|libpython' <<<"$before" || fail "the root has Python"
cp "$deb" "$root/tmp/tmadesk.deb"
chroot "$root" dpkg --install /tmp/tmadesk.deb >/dev/null
chroot "$root" desktop-file-validate /usr/share/applications/tmadesk.desktop
grep -q 'application/x-tmadesk:\*.tmadesk' "$root/usr/share/mime/globs2" || fail "no file type"
grep -q 'application/x-tmadesk=tmadesk.desktop' "$root/usr/share/applications/mimeinfo.cache" || fail "no association"
[ -s "$root/usr/share/doc/tmadesk/licences/standard/GPL-3.0.txt" ] || fail "no licence texts"

step "Every bundled library finds what it links to"
! as_user env LD_LIBRARY_PATH=/usr/lib/tmadesk/_internal find /usr/lib/tmadesk -type f -name '*.so*' -exec ldd {} + 2>&1 |
    grep 'not found' | sort -u | grep . || fail "libraries are missing"

step "One example of each method, solved on the window's workers"
for example in dublin arlanda barcelona; do
    makes tmadesk gui $example --screenshot $example.png
done

step "Import a recording, write a report and the exports"
makes tmadesk export dublin trajectories --out recording.csv
makes tmadesk export dublin trajectories --out recording.parquet
"$python" "$recipes/samples.py" "$root$home"
makes tmadesk import recording.7z --project dublin --out flights.xlsx
makes tmadesk import recording.parquet --airport EIDW --out flights.csv
makes tmadesk report dublin --traffic recording.csv --weather weather.nc --out report.pdf
[ "$(head -c 5 "$root$home/report.pdf")" = %PDF- ] || fail "report.pdf is no PDF"
makes tmadesk export dublin schedule --traffic flights.xlsx --out schedule.csv
makes tmadesk export dublin model --out model.mps

step "A large model, which HiGHS solves in a process of its own"
makes tmadesk solve arlanda --tree-solver path_mip --shift 120 --shift-step 60 --to 2018-05-16T05:15 --time-limit 40 \
    --out path-mip.json

step "A study on a pool of processes"
makes tmadesk study shift dublin --to 2019-10-04T15:55 --up-to 60 --workers 2 --plot study.svg --out study.csv

if [ -n "$archive" ]; then
    step "The portable archive"
    xz -dc "$archive" | as_user tar -x
    makes tmadesk/tmadesk gui oslo --screenshot portable.png
    rm -rf "${root:?}$home/tmadesk"
fi

step "Time to the window"
started=$(date +%s%N)
as_user tmadesk >/dev/null 2>&1 &
until xdotool search --onlyvisible --name tmadesk >/dev/null 2>&1; do
    (($(date +%s%N) - started < 60 * 10 ** 9)) || fail "no window"
    sleep 0.05
done
echo "$((($(date +%s%N) - started) / 10 ** 6)) ms (aim: 3000), download $(($(stat -c %s "$deb") / 10 ** 6)) MB (aim: 200)"
sleep 5
[ "$(xdotool search --onlyvisible --name tmadesk | wc -l)" = 1 ] || fail "a worker opened a window of its own"

step "Remove"
chroot "$root" dpkg --purge tmadesk >/dev/null
diff <(echo "$before") <(system_files) || fail "removal did not restore the system's files"
echo "Passed."
