#!/usr/bin/env bash
# Prints the notices that go with a built Tessera: deploy/notices.txt, and then the copyright file
# of each library in scripts/packages/build.txt, as Debian gives it for the installed version.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
source "$root/scripts/packages.sh"

heading() { printf '\n\n======== %s ========\n\n' "$1"; }
describe() { dpkg-query -W -f '${Package}, from the source package ${source:Package} ${source:Version}\n' "$1" | sed -n 1p; }

libraries=()
while read -r line; do
  [[ $line == *-dev* && $line != libgtest-dev ]] || continue  # only the tests link GoogleTest
  if package=$(first_that is_installed "$line"); then
    libraries+=("$package")
  elif [[ $line != *\? ]]; then
    echo "$line didn't come from Debian. Add its notices yourself if you pass this build on." >&2
  fi
done < <(package_lines build)

cat "$root/deploy/notices.txt"
for package in "${libraries[@]}"; do echo "  $(describe "$package")"; done

files=()
for package in "${libraries[@]}"; do
  files+=("/usr/share/doc/$package/copyright")
  heading "$(describe "$package")"
  cat "${files[-1]}"
done

# Debian's files point to the longer licences and don't quote them.
for licence in /usr/share/common-licenses/*; do
  if ((${#files[@]})) && grep -qE "$licence([^-.[:alnum:]]|\.?$|\. )" "${files[@]}"; then
    heading "$licence"
    cat "$licence"
  fi
done
