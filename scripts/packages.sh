# Installs the Debian packages that scripts/packages/GROUP.txt lists, one a line. A line may give
# alternatives, as in "a | b", of which the first that the system offers is taken. A line that ends
# in "?" is needed only on a system that offers it.

package_lists=$(dirname "${BASH_SOURCE[0]}")/packages

# package_lines GROUP...: prints the groups' lines, without comments or blanks.
package_lines() {
  local group
  for group in "$@"; do sed -e 's/#.*//' -e 's/[[:space:]]//g' -e '/^$/d' "$package_lists/$group.txt"; done
}

is_installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]; }
is_offered() { [[ $(LC_ALL=C apt-cache policy "$1" 2>/dev/null) == *"Candidate: "[0-9]* ]]; }

# first_that TEST LINE: prints the first of the line's alternatives that passes the test.
first_that() {
  local package
  for package in ${2//[|?]/ }; do
    if "$1" "$package"; then echo "$package"; return; fi
  done
  return 1
}

# explain_needs LINE...: for what can't be installed here. The build goes on, since the system may
# have it under another name.
explain_needs() {
  local names="${*//\?/}"
  {
    echo "./run installs its packages on Debian 12 and 13. On this system, see that you have a C++20"
    echo "compiler (GCC 12 or later), CMake 3.25, Boost 1.81, and what Debian calls:"
    echo "${names//|/ or }" | fold -s -w 96 | sed 's/^/  /'
  } >&2
}

# install_packages GROUP...
install_packages() {
  local line package missing=() needed=false chosen=() unknown=() as_root=() lines
  mapfile -t lines < <(package_lines "$@")
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    explain_needs "${lines[@]}"
    return
  fi
  for line in "${lines[@]}"; do
    ! first_that is_installed "$line" >/dev/null || continue
    missing+=("$line")
    if [[ $line != *\? ]] || first_that is_offered "$line" >/dev/null; then needed=true; fi
  done
  $needed || return 0

  ((EUID == 0)) || as_root=(sudo)
  if ((EUID != 0)) && ! command -v sudo >/dev/null; then
    echo "Run this once as root, or install sudo. These packages are missing: ${missing[*]}" >&2
    return 1
  fi
  "${as_root[@]}" apt-get update -qq >&2
  for line in "${missing[@]}"; do
    if package=$(first_that is_offered "$line"); then
      chosen+=("$package")
    elif [[ $line != *\? ]]; then
      unknown+=("$line")
    fi
  done
  if ((${#chosen[@]})); then
    echo "Installing: ${chosen[*]}" >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get install -y -qq --no-install-recommends "${chosen[@]}" >&2
  fi
  ((${#unknown[@]} == 0)) || explain_needs "${unknown[@]}"
}
