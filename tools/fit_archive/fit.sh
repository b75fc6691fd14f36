#!/usr/bin/env bash
# Fits the archive model's priors to a corpus, and measures them on photos that they never saw.
# usage: fit.sh FIT_ARCHIVE CORPUS OUT_FOLDER
set -euo pipefail
export LC_ALL=C
tool=$1 corpus=$2 out=$3
mkdir -p "$out/web"

# Camera files are large and finely quantised, so these stand for the JPEGs of the web.
qualities=(60 75 80 85 90 92 95) samplings=(2x2 2x2 1x1) count=0
for image in "$corpus"/lossless/*.png; do
  convert "$image" ppm:- | cjpeg -quality "${qualities[count % 7]}" \
    -sample "${samplings[count % 3]}" >"$out/web/$count.jpg"
  ((++count < 32)) || break
done

photos=("$corpus"/cameras/*.jpg "$corpus"/phone/*.jpg) even=() odd=()
for index in "${!photos[@]}"; do
  if ((index % 2 == 0)); then even+=("${photos[index]}"); else odd+=("${photos[index]}"); fi
done

"$tool" fit 150 "$out/priors.bin" "${photos[@]}" "$out"/web/*.jpg
"$tool" fit 60 "$out/even.bin" "${even[@]}" "$out"/web/*.jpg
"$tool" measure "$out/even.bin" "${odd[@]}"
"$tool" fit 60 "$out/odd.bin" "${odd[@]}" "$out"/web/*.jpg
"$tool" measure "$out/odd.bin" "${even[@]}"
