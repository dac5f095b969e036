#!/usr/bin/env bash
# Runs a command in end2end/, with Node.js and that folder's packages.
set -euo pipefail
. "$(dirname "$0")/lib.sh"

minimum=20.19
fallback=22.22.0

have npm || install_packages "Node.js $minimum or newer, with npm" node nodejs npm
if ! at_least "$(node -p process.versions.node)" $minimum; then
  # Debian 12 and Ubuntu 24.04 ship Node.js 18, but npm has newer ones as a package.
  say "Installing Node.js $fallback into $tools"
  mkdir -p "$tools/node"
  npm install --prefix "$tools/node" --no-audit --no-fund node@$fallback >&2
  hash -r
fi

cd "$root/end2end"
wanted=$(fingerprint package-lock.json)
if [[ $(cat node_modules/.installed 2>/dev/null) != "$wanted" ]]; then
  say "Installing Playwright and the linters into end2end/node_modules"
  npm ci --no-audit --no-fund >&2
  echo "$wanted" >node_modules/.installed
fi

PATH=$PWD/node_modules/.bin:$PATH exec "$@"
