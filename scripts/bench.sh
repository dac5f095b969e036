#!/usr/bin/env bash
# Runs one of end2end/bench's programs on the release binary, or on SHOPMOOR_BINARY.
# Run it through with-node.sh.
set -euo pipefail
. "$(dirname "$0")/lib.sh"

[[ $(uname) == Linux ]] || die "The benchmarks pin cores and read /proc, so they need Linux."
have wrk || install_packages wrk wrk wrk

# The peer's Node.js runs TypeScript as it is.
SHOPMOOR_BINARY=${SHOPMOOR_BINARY:-$CARGO_TARGET_DIR/release/shopmoor} \
  exec "$root/end2end/peer/node_modules/.bin/node" --no-warnings "$root/end2end/bench/$1.ts" "${@:2}"
