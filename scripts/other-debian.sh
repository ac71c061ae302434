#!/usr/bin/env bash
# Runs a command (default: make test) on a copy of the work tree, in a chroot of the other Debian release. Needs root.
# RELEASE (bookworm, trixie, or forky for QGIS 3.44) and CHROOT (a folder) override the defaults; MIRROR is handed to debootstrap.
set -euo pipefail
cd "$(dirname "$0")/.."
((EUID == 0)) || { echo "A chroot needs root: run this with sudo." >&2; exit 1; }

if grep -q bookworm /etc/os-release; then other=trixie; else other=bookworm; fi
release=${RELEASE:-$other}
root=${CHROOT:-/var/tmp/effectzones-$release}

if [[ ! -f $root/.ready ]]; then
  command -v debootstrap >/dev/null || { apt-get update -qq && apt-get install -y -qq debootstrap; }
  # An older debootstrap does not know a later release by name, but they all share one script.
  debootstrap --variant=minbase --include=make,ca-certificates "$release" "$root" "${MIRROR:-}" sid >/dev/null
  # Trust the same authorities as the host, for networks that have their own.
  cp -r /usr/local/share/ca-certificates "$root/usr/local/share/"
  chroot "$root" update-ca-certificates >/dev/null
  touch "$root/.ready"
fi
cp /etc/resolv.conf /etc/hosts "$root/etc/"
# The index of a release in testing expires within a week. SNAPSHOT=1 accepts an older one, still signed, in the chroot.
rm -f "$root/etc/apt/apt.conf.d/snapshot"
[[ -z ${SNAPSHOT:-} ]] || echo 'Acquire::Check-Valid-Until "false";' >"$root/etc/apt/apt.conf.d/snapshot"

tree=$root/src/effectzones
mkdir -p "$tree"
find "$tree" -mindepth 1 -maxdepth 1 ! -name .venv -exec rm -rf {} +
git ls-files -z --cached --others --exclude-standard | tar -c --null -T - --ignore-failed-read | tar -x -C "$tree"
[[ -d ../shared ]] && cp -ruH ../shared "$root/src/"

(($#)) || set -- make test
# The mounts live in a namespace of their own, and go with it.
exec unshare --mount bash -c '
  mount --bind "$0" "$0" && mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" &&
  exec chroot "$0" env -i -C /src/effectzones HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin:/sbin:/bin "$@"' "$root" "$@"
