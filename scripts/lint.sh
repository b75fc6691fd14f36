#!/usr/bin/env bash
# Checks every source file. Needs a configured build/ for its compile commands.
set -euo pipefail
cd "$(dirname "$0")/.."

git ls-files -z '*.cpp' '*.h' | xargs -0 clang-format --dry-run --Werror
git ls-files -z '*.py' | xargs -0 --no-run-if-empty /usr/bin/mypy
run-clang-tidy -p build -quiet -j "$(nproc)" -config="$(cat .clang-tidy)" |
  { grep -v '^clang-tidy' || true; }
echo "lint: clean"
