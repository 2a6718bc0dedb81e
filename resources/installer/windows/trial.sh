# The trial of the setup program, under Wine. Run by ../trial.
need wine wine64 fonts-wine gcc-mingw-w64-x86-64-win32 libgl1 libgl1-mesa-dri
need_tools
export WINEPREFIX=$work/windows/wine WINEDEBUG=-all
export WINEDLLOVERRIDES='mscoree=;mshtml=;winemenubuilder.exe=d;winedbg.exe=d'
start_display
trap 'wineserver -k || true; kill $display_server' EXIT

bare=$work/windows/bare-wine
wineserver -k 2>/dev/null || true # left by a trial that was cut short
rm -rf "$WINEPREFIX"
if [ ! "$bare.done" -nt "$recipes/windows/wine_gaps.py" ]; then
    step "Making a bare Windows"
    { wineboot --init && wine winecfg -v win10; } >"$results/wineboot.log" 2>&1
    wineserver --wait
    "$tools" "$recipes/windows/wine_gaps.py"
    # Wine links Documents and the like to the real home folder, which a trial must not touch.
    find "$WINEPREFIX/drive_c/users" -type l -exec sh -c 'rm "$1" && mkdir "$1"' sh {} \;
    rm -rf "$bare"
    mv "$WINEPREFIX" "$bare"
    touch "$bare.done"
fi
cp -a "$bare" "$WINEPREFIX"
WINEDLLOVERRIDES+=';ucrtbase,mscms=n,b'
wineserver --persistent
# Wine's desktop keeps the pipes of whichever program first needs it, and their reader would wait for ever.
wine notepad >/dev/null 2>&1 &
eventually xdotool search --name Notepad

home=$WINEPREFIX/drive_c/users/$(id -un)
program=$home/AppData/Local/Programs/Talusnet
menu="$home/AppData/Roaming/Microsoft/Windows/Start Menu/Programs"
studies=$home/Documents
uninstall_key='HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Talusnet'

# Python under Wine cannot print to a file, only to a pipe. The two Python variables are as a GIS might leave them.
windows() {
    (cd "$studies" && : | PYTHONHOME='C:\other' PYTHONPATH='C:\other' wine "$@" 2>&1 >&3 | cat >&2) 3>&1 | tr -d '\r'
}
talusnet() { windows "$program/bin/talusnet.exe" "$@"; }
python() { windows "$program/runtime/python.exe" "$@"; }
has_key() { wine reg query "$1" >/dev/null 2>&1; }
is_removed() { ! has_key "$uninstall_key"; }
can_write() { wine cmd /c "type nul >>$(winepath --windows "$1")" 2>&1 | { ! grep -q .; }; }

wine "$installer" /S
[ -f "$menu/Talusnet.lnk" ] && has_key "$uninstall_key" || fail "No Start-menu entry, or no way to uninstall."
x86_64-w64-mingw32-objdump -p "$program/Talusnet.exe" | grep 'Windows GUI' >/dev/null
step "Installed for one user, with a Start-menu entry that opens no console"
try_commands

# Windows shows a user's own file types in HKCR. Wine 8 does not, so they are copied there.
for key in .talus Talusnet.Study; do wine reg copy "HKCU\\Software\\Classes\\$key" "HKCR\\$key" /s /f >/dev/null; done
windows start /wait "$study" >"$results/window.log" 2>&1 &
try_window
! wine "$installer" /S && [ -f "$program/runtime/python.exe" ] || fail "The setup went ahead over a running Talusnet."
step "The study opened by its file type; the setup refuses to replace a running Talusnet"
close_window "$home/AppData/Local/talusnet/talusnet.log"
wait $!

# A user may keep a study even inside the program's folder.
kept=("$studies/$study" "$program/$study" "$program/runtime/Lib/site-packages/talusnet/resources/examples/$study")
cp "${kept[0]}" "${kept[1]}"
cp "${kept[0]}" "${kept[2]}"
echo damaged >"$program/runtime/Lib/os.py"
wine "$installer" /S
talusnet run "$study" --json | grep '"simulated": 0' >/dev/null
step "Installed over itself: the files are renewed, and the study keeps its impacts"

wine start /unix "$menu/Talusnet.lnk"
main_window() { xdotool search --onlyvisible --name 'Talusnet$'; }
eventually main_window
sleep 3
import -window root "$results/window-start.png"
close_window "$home/AppData/Local/talusnet/talusnet.log"
eventually can_write "$program/runtime/python3.dll"
step "The Start-menu entry opens the window"

wine "$program/Uninstall Talusnet.exe" /S
eventually is_removed
left=$(find "$program" "$menu" -type f ! -name '*.talus' -ipath '*talusnet*')
[ -z "$left" ] || fail "Left behind: $left"
! has_key 'HKCU\Software\Classes\.talus' || fail "The file type was left behind."
for file in "${kept[@]}"; do [ -s "$file" ] || fail "A study is gone: $file"; done
step "Removed; the studies are still there"
