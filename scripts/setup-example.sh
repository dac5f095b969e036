#!/usr/bin/env bash
# Installs the packages of examples/print-service when its lock has changed. Run it through with-node.sh.
set -euo pipefail
. "$(dirname "$0")/lib.sh"

# Not beside the example, where `cargo package` could pack them.
cache=$root/end2end/.cache/print-service

cd "$root/examples/print-service"
wanted=$(fingerprint package.json package-lock.json)
if [[ $(cat "$cache/node_modules/.installed" 2>/dev/null) != "$wanted" ]]; then
  say "Installing the packages of examples/print-service into end2end/.cache"
  mkdir -p "$cache"
  cp package.json package-lock.json "$cache/"
  cd "$cache"
  npm ci --no-audit --no-fund
  echo "$wanted" >node_modules/.installed
fi
