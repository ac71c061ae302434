#!/usr/bin/env bash
# Installs what a Debian 12 or 13 machine lacks, QGIS included, and makes .venv. Safe to run again.
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(qgis python3-qgis qgis-providers python3-scipy python3-shapely python3-geopandas
  python3-venv python3-dev libgeos-dev gcc libc6-dev fonts-dejavu-core poppler-utils xvfb xauth git make ca-certificates
  python3-gdal libreoffice-writer libreoffice-calc chromium qttranslations5-l10n python3-pil)

missing=()
for package in "${packages[@]}"; do
  dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
done
if ((${#missing[@]})); then
  root=()
  ((EUID == 0)) || root=(sudo)
  echo "Installing ${missing[*]}"
  "${root[@]}" apt-get update -qq
  "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
fi

stamp=$(cat scripts/setup.sh requirements-dev.txt /etc/debian_version | sha256sum)
[[ -f .venv/stamp && $(<.venv/stamp) == "$stamp" ]] && exit 0

# pip's warnings are about Debian's own packages, so it is heard only if it fails.
pip_install() {
  local said
  said=$(.venv/bin/pip install --disable-pip-version-check "$@" 2>&1) || { echo "$said" >&2; return 1; }
}

echo "Installing the Python packages in .venv (a few minutes, once)"
# PyQGIS belongs to Debian's Python, which may not be the first on the PATH.
/usr/bin/python3 -m venv --clear --system-site-packages .venv
mkdir -p .venv/share && ln -s /usr/share/proj .venv/share/proj  # where Debian's pyproj looks for its data
if ! .venv/bin/python -c 'import shapely, sys; sys.exit(shapely.__version__.startswith("1."))'; then
  # A wheel brings its own GEOS, which clashes with the one that QGIS loads: build against the system's.
  pip_install -q --no-binary shapely --no-deps --ignore-installed shapely==2.0.7
fi
pip_install -q -r requirements-dev.txt
echo "$stamp" >.venv/stamp
