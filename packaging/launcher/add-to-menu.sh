#!/bin/sh
# Put Station Limits in this user's applications menu, or with --remove take it out. It needs no root.
set -eu
here=$(cd "$(dirname "$0")" && pwd -P)
share=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$share/applications/stationlimits.desktop
icon=$share/icons/hicolor/scalable/apps/stationlimits.svg

case ${1:-} in
  "") ;;
  --remove) rm -f "$entry" "$icon"; echo "Station Limits is no longer in your menu."; exit ;;
  *) echo "Usage: $0 [--remove]" >&2; exit 2 ;;
esac

# It is beside this script in the bundle. pip puts the script in share/stationlimits, and it in bin.
program=$here/stationlimits-desktop
[ -x "$program" ] || program=${here%/share/stationlimits}/bin/stationlimits-desktop
if [ ! -x "$program" ]; then
  echo "stationlimits-desktop was not found. Run this script from where Station Limits is installed." >&2
  exit 2
fi

# A desktop entry escapes twice: once within the quotes, and once as a string.
quoted=$(printf '%s\n' "$program" | sed -e 's/["`$\\]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
mkdir -p "$(dirname "$entry")" "$(dirname "$icon")"
cat "$here/stationlimits.svg" >"$icon"
{
  grep -v '^Exec=' "$here/stationlimits.desktop"
  printf 'Exec="%s" %%f\n' "$quoted"
} >"$entry"
echo "Station Limits is now in your menu: $entry"
