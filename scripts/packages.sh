# install_packages GROUP...: installs the Debian packages in scripts/packages/GROUP.txt that are
# missing.
install_packages() {
  local lists group package missing=() as_root=()
  lists=$(dirname "${BASH_SOURCE[0]}")/packages
  if ! command -v dpkg-query >/dev/null; then
    echo "This isn't Debian: install the equivalents of $lists/{$*}.txt yourself." >&2
    return
  fi
  for group in "$@"; do
    for package in $(sed 's/#.*//' "$lists/$group.txt"); do
      [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
        missing+=("$package")
    done
  done
  ((${#missing[@]})) || return 0
  echo "Installing: ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}
