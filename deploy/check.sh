#!/usr/bin/env bash
# Proves the image or the .deb in a minimal Debian, with no Docker engine and no registry.
# Needs root. SUITE names a release other than this machine's, BASE_TAR a base made earlier, and
# JOBS limits the image's compilers.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
[[ ${1:-} == image || ${1:-} == package ]] || { echo "usage: $0 image|package" >&2; exit 2; }
source "$root/scripts/packages.sh"
install_packages deploy-check

suite=${SUITE:-$(source /etc/os-release && echo "$VERSION_CODENAME")}
scratch=$(mktemp -d)
server=
trap '[[ -z $server ]] || kill "$server"; rm -rf --one-file-system "$scratch"' EXIT
export BUILDAH_ISOLATION=chroot
buildah=(buildah --storage-driver vfs --root "$scratch/storage" --runroot "$scratch/run")

fail() { echo "FAIL  $1" >&2; exit 1; }
inside() { "${buildah[@]}" run --env DEBIAN_FRONTEND=noninteractive "$container" -- "$@"; }

import_base() {
  local tarball=${BASE_TAR:-$scratch/base.tar}
  [[ -f $tarball ]] || mmdebstrap --quiet --variant=minbase "$suite" "$tarball"
  container=$("${buildah[@]}" from scratch)
  "${buildah[@]}" add --quiet "$container" "$tarball" /
  "${buildah[@]}" commit --quiet --rm "$container" tessera-base
}

# Serves from the container, on loopback, and posts a photo to it from outside.
compress_a_photo() {
  touch "$scratch/greeting"
  inside sh -c 'echo $$; exec tessera serve --isolation required --host 127.0.0.1 --port 0' >"$scratch/greeting" &
  local runner=$! url=
  for _ in {1..300}; do
    url=$(sed -n 's/^Tessera is listening on //p' "$scratch/greeting")
    [[ -z $url ]] || break
    sleep 0.1
  done
  [[ -n $url ]] || fail "the server didn't start"
  server=$(head -1 "$scratch/greeting")
  server_user=$(stat -c %u "/proc/$server")

  /usr/bin/python3 -c 'import sys; from PIL import Image
Image.effect_mandelbrot((1600, 1200), (-2, -1, 1, 1), 99).convert("RGB").save(sys.argv[1], quality=95)' \
    "$scratch/photo.jpg"
  curl -fsS --data-binary "@$scratch/photo.jpg" "$url/v1/compress?quality=80" -o "$scratch/out.jpg"
  /usr/bin/python3 -c 'import sys; from PIL import Image
assert Image.open(sys.argv[1]).copy().size == (1600, 1200)' "$scratch/out.jpg"
  curl -fsS --fail-early "$url/" "$url/openapi.yaml" >/dev/null
  echo "ok    $(stat -c %s "$scratch/photo.jpg") bytes to $(stat -c %s "$scratch/out.jpg")," \
    "as user $server_user, with the page and the spec"
  port=${url##*:}
  "$@"

  kill "$server"
  server=
  wait "$runner" || fail "SIGTERM didn't end it with status 0"
}

check_notices() {
  local name
  for name in "work of the Independent JPEG Group" "== libboost" "== libeigen3-dev"; do
    inside grep -qF "$name" /usr/share/doc/tessera/copyright || fail "the notices lack $name"
  done
  echo "ok    the libraries' notices are there"
}

healthy() { inside env "TESSERA_PORT=$port" tessera-health; }

check_image() {
  "${buildah[@]}" build --pull-never --format docker --tag tessera \
    --build-arg BASE=localhost/tessera-base --build-arg "JOBS=${JOBS:-}" "$root"
  container=$("${buildah[@]}" from --pull-never tessera)
  compress_a_photo healthy
  check_notices
  ((server_user != 0)) || fail "it ran as root"
  ! healthy 2>/dev/null || fail "the health check passes with no server"
  inside sh -c '! command -v g++ && ! test -e /usr/include/jpeglib.h' || fail "build tools are left"
  echo "ok    the health check follows the server, and the image holds no build tools"
}

check_package() {
  "$root/run" package
  container=$("${buildah[@]}" from --pull-never tessera-base)
  "${buildah[@]}" copy --quiet "$container" "$root"/build/tessera_*.deb /tmp/tessera.deb
  inside sh -c 'apt-get update -qq && apt-get install -y -qq --no-install-recommends /tmp/tessera.deb' \
    >/dev/null
  compress_a_photo true
  check_notices

  "${buildah[@]}" copy --quiet "$container" "$root/deploy/examples/library" /example
  "${buildah[@]}" copy --quiet "$container" "$scratch/photo.jpg" /example/
  inside sh -c 'apt-get satisfy -y -qq --no-install-recommends g++ cmake make \
    "$(dpkg-deb --field /tmp/tessera.deb Suggests)"' >/dev/null
  inside sh -c 'cd /example && cmake -B build && cmake --build build &&
    build/shrink <photo.jpg >out.jpg && tessera decompress out.jpg -o out.png' >/dev/null
  echo "ok    find_package(tessera) builds a program that writes a JPEG"
}

import_base
"check_$1"
