#!/usr/bin/env bash
# Installs and builds the app in end2end/peer when it has changed. Run it through with-node.sh.
set -euo pipefail
. "$(dirname "$0")/lib.sh"

cd "$root/end2end/peer"
wanted=$(fingerprint package-lock.json)
if [[ $(cat node_modules/.installed 2>/dev/null) != "$wanted" ]]; then
  say "Installing Shopify's own library, and Node.js 22 for it, into end2end/peer/node_modules"
  npm ci --no-audit --no-fund
  echo "$wanted" >node_modules/.installed
fi

wanted=$(fingerprint package-lock.json vite.config.js app)
if [[ $(cat build/.built 2>/dev/null) != "$wanted" ]]; then
  say "Building end2end/peer"
  npm run --silent build
  echo "$wanted" >build/.built
fi
