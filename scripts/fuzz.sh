#!/usr/bin/env bash
# fuzz.sh BUILD [SECONDS [TARGET...]]: fuzzes the targets (by default all) side by side, and prints
# each one's executions, coverage and CPU time. Fails if any of them finds something.
set -euo pipefail
build=$1
seconds=${2:-600}
targets=("${@:3}")
[ ${#targets[@]} -gt 0 ] || mapfile -t targets < <("$build/tessera_fuzz")

fuzz() {
  local folder=$build/fuzz/$1 result=clean TIMEFORMAT='%0U'
  mkdir -p "$folder/corpus"
  { time TESSERA_FUZZ_TARGET=$1 "$build/tessera_fuzz" "$folder/corpus" -max_total_time="$seconds" \
    -max_len=16384 -timeout=30 -malloc_limit_mb=512 -print_final_stats=1 \
    -artifact_prefix="$folder/" >"$folder/log" 2>&1; } 2>"$folder/cpu" ||
    result="FINDING: see $folder/log"
  printf '%-12s %12s %8s %8s  %s\n' "$1" \
    "$(sed -n 's/^stat::number_of_executed_units: *//p' "$folder/log")" \
    "$(grep -ao 'cov: [0-9]*' "$folder/log" | tail -1 | cut -c6-)" "$(tail -1 "$folder/cpu")" \
    "$result"
  [ "$result" = clean ]
}

printf '%-12s %12s %8s %8s\n' target executions edges 'CPU s'
pids=()
for target in "${targets[@]}"; do
  fuzz "$target" &
  pids+=($!)
done
status=0
for pid in "${pids[@]}"; do wait "$pid" || status=1; done
exit $status
