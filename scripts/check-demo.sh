#!/usr/bin/env bash
# check-demo.sh BINARY [SITE]
# Checks that a binary runs the demo from an empty folder and serves its WASM: the embedded one,
# or the one in SITE for a binary from cargo-leptos.
set -euo pipefail
. "$(dirname "$0")/lib.sh"

binary=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
site=${2:-}
have curl || install_packages curl curl curl

work=$(mktemp -d)
mkdir "$work/empty"
cd "$work/empty"
if [[ -n $site ]]; then export LEPTOS_OUTPUT_NAME=shopmoor LEPTOS_SITE_ROOT=$site; fi
: >"$work/log"
"$binary" demo --port 0 --sandbox-port 0 >>"$work/log" 2>&1 &
pid=$!
trap 'kill $pid 2>/dev/null || true; wait $pid 2>/dev/null || true; rm -rf "$work"' EXIT

fail() { die "$binary $1. It printed:"$'\n'"$(cat "$work/log")"; }
get() { curl --fail --silent --show-error --noproxy '*' --max-time 60 -A Mozilla/5.0 "$app$1"; }

deadline=$((SECONDS + 60))
until app=$(grep -Eo 'App: http://localhost:[0-9]+' "$work/log"); do
  kill -0 $pid 2>/dev/null || fail "exited"
  ((SECONDS < deadline)) || fail "did not start within a minute"
  sleep 0.2
done
app=${app#App: }

page=$(get /) || fail "does not serve its public page"
if [[ -n $site ]]; then
  wasm=/pkg/shopmoor.wasm
elif [[ $page =~ (/assets/[0-9a-f]{16}/pkg/shopmoor)\.css ]]; then
  wasm=${BASH_REMATCH[1]}.wasm
else
  fail "links to no embedded stylesheet"
fi

get "$wasm" >"$work/served" || fail "does not serve $wasm"
[[ $(od -An -N4 -tx1 "$work/served" | tr -d ' \n') == 0061736d ]] || fail "serves no WASM at $wasm"
[[ -z $site ]] || cmp -s "$work/served" "$site$wasm" || fail "serves another file than $site$wasm"
say "$binary serves $wasm"
