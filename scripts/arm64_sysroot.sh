#!/usr/bin/env bash
# arm64_sysroot.sh FOLDER: unpacks the arm64 builds of the libraries in scripts/packages/build.txt
# into FOLDER. They come from this system's apt sources, but apt keeps its state in a folder of its
# own, so this needs no root and the system's packages stay as they are.
set -euo pipefail
source "$(dirname "$0")/packages.sh"
sysroot=$(realpath -m "${1:?usage: $0 FOLDER}")

wanted=$(package_lines build | grep -e -dev)
[[ $wanted != "$(cat "$sysroot/packages.txt" 2>/dev/null)" ]] || exit 0

state=$(mktemp -d)
trap 'rm -rf "$state"' EXIT
mkdir -p "$state/lists/partial" "$state/archives/partial"
touch "$state/status"
export APT_CONFIG=$state/apt.conf
cat >"$APT_CONFIG" <<TEXT
APT::Architecture "arm64";
APT::Architectures { "arm64"; };
APT::Sandbox::User "$(id -un)";
Dir::Cache "$state";
Dir::State "$state";
Dir::State::status "$state/status";
TEXT
apt-get update -qq

packages=()
for line in $wanted; do
  if package=$(first_that is_offered "$line"); then
    packages+=("$package")
  elif [[ $line != *\? ]]; then
    echo "This system's apt sources don't offer $line for arm64." >&2
    exit 1
  fi
done
echo "Unpacking for arm64: ${packages[*]}" >&2
apt-get install -y -qq --download-only --no-install-recommends "${packages[@]}"

mkdir -p "$sysroot/usr/lib"
ln -sfn usr/lib "$sysroot/lib"
for archive in "$state"/archives/*.deb; do
  dpkg-deb --fsys-tarfile "$archive" | tar -x --keep-directory-symlink -C "$sysroot"
done
# An absolute link would lead out of the folder, to this machine's own libraries.
find "$sysroot/usr/lib" -type l -lname '/*' | while read -r link; do
  ln -sfnr "$sysroot$(readlink "$link")" "$link"
done
echo "$wanted" >"$sysroot/packages.txt"
