#!/usr/bin/env bash
# Holds build/ to a release, which it takes from git into build-release/.
#   release.sh tests REVISION            that release's tests/codec, against this build's install
#   release.sh replies REVISION FOLDER   the two builds' replies for the images in FOLDER
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$root/build-release/${2:?Name the release, such as 2d6c2b4.}
mkdir -p "$work/source"
git -C "$root" archive "$2" | tar -x -C "$work/source"

case $1 in
  tests)
    # Only the tests are copied, so that none can find a header of its own release.
    rm -rf "$work/prefix"
    mkdir -p "$work/tests"
    cp -a "$work/source/tests" "$work/tests/"
    cmake --install "$root/build" --prefix "$work/prefix" >/dev/null
    cmake -S "$root/tests/package/released_tests" -B "$work/tests/build" -G Ninja \
      -DCMAKE_PREFIX_PATH="$work/prefix" -DRELEASE="$work/tests" \
      -DCOMMIT="$(git -C "$root" rev-parse "$2^{commit}")"
    cmake --build "$work/tests/build" --parallel "$(nproc)"
    ctest --test-dir "$work/tests/build" --output-on-failure --no-tests=error
    ;;
  replies)
    cmake -S "$work/source" -B "$work/build" -G Ninja -DTESSERA_TESTS=OFF
    cmake --build "$work/build" --target tessera --parallel "$(nproc)"
    PYTHONPATH=$root exec /usr/bin/python3 -P -m tools.compare_release \
      "$work/build/tessera" "$root/build/tessera" "${3:?Name a folder of images.}"
    ;;
  *) echo "Say tests or replies." >&2; exit 2 ;;
esac
