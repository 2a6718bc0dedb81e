# The trial of the .deb, in a bare Debian that holds no Python, compiler or desktop. Run by ../trial.
[ "$EUID" = 0 ] || fail "This trial makes a Debian root, so it needs root: use sudo."
need debootstrap
bare=$work/linux/bare-debian
root=$work/linux/debian
downloads=$work/linux/debian-packages
program=$root/opt/talusnet
studies=$root/home/engineer/studies

if [ ! -e "$bare.done" ]; then
    step "Making a bare Debian"
    release=$(. /etc/os-release && echo "$VERSION_CODENAME")
    mirror=$(apt-get indextargets --format '$(REPO_URI)' "Release: $release" "Origin: Debian" | sort -u | sed -n 1p)
    rm -rf "$bare"
    debootstrap --variant=minbase "$release" "$bare" $mirror >"$results/debootstrap.log"
    touch "$bare.done"
fi
rm -rf --one-file-system "$root"
cp -a "$bare" "$root"
mkdir -p "$downloads"

# The mounts belong to this one command, so none can be left behind.
as_root() {
    unshare --mount sh -ec 'mount -t proc proc "$1/proc"; mount --rbind /dev "$1/dev"
        mount --bind "$2" "$1/var/cache/apt/archives"; root=$1; shift 2; exec chroot "$root" "$@"' \
        sh "$root" "$downloads" env -i PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive "$@"
}

# The two Python variables are as another program might have left them.
as_user() {
    as_root setpriv --reuid engineer --regid engineer --clear-groups env -C /home/engineer/studies \
        HOME=/home/engineer LANG=C.UTF-8 DISPLAY="${DISPLAY:-}" PYTHONHOME=/other/python PYTHONPATH=/other/python "$@"
}
talusnet() { as_user talusnet "$@"; }
python() { as_user /opt/talusnet/runtime/python "$@"; }
apt_get() { as_root apt-get -y --no-install-recommends -o Dpkg::Options::=--force-unsafe-io "$@" >>"$results/apt.log" 2>&1; }

cp "$installer" "$root/tmp/talusnet.deb"
apt_get update
apt_get install /tmp/talusnet.deb
step "Installed, with its stated dependencies alone"
as_root useradd --create-home engineer
as_root install -d -o engineer /home/engineer/studies
DISPLAY= try_commands

start_display
trap 'kill $display_server' EXIT
talusnet "$study" 2>"$results/window.log" &
window=$!
try_window
close_window "$root/home/engineer/.local/state/talusnet/talusnet.log"
wait $window

apt_get install desktop-file-utils shared-mime-info libglib2.0-bin
as_root desktop-file-validate /usr/share/applications/talusnet.desktop
as_user gio info --attributes standard::content-type "$study" | grep application/x-talusnet-study >/dev/null
as_user gio mime application/x-talusnet-study | grep talusnet.desktop >/dev/null
step "The desktop knows a .talus file, and opens it with Talusnet"

apt_get purge talusnet
left=$(find "$root" -regex "$root/\(home\|tmp\|var\)" -prune -o -iname '*talusnet*' -print)
[ -z "$left" ] || fail "Left behind: $left"
[ -s "$studies/$study" ] || fail "The study is gone."
step "Removed; the study is still there"
