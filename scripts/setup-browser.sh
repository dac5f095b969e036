#!/usr/bin/env bash
# Makes sure of a Chromium. Looks where end2end/support/chromium.ts does. Run it through with-node.sh.
set -euo pipefail
. "$(dirname "$0")/lib.sh"

if [[ -n ${SHOPMOOR_CHROMIUM:-} ]] || have chromium || have chromium-browser || have google-chrome ||
  [[ -d /Applications/Chromium.app || -d "/Applications/Google Chrome.app" ]]; then
  exit 0
fi

cd "$root/end2end"
if is_debian; then
  install_packages Chromium chromium chromium fonts-liberation
elif [[ ! -e $(node -p 'require("@playwright/test").chromium.executablePath()') ]]; then
  # Ubuntu's package is only a pointer to a snap.
  say "Installing Playwright's own Chromium, and the system libraries that it needs"
  if have apt-get; then playwright install-deps chromium; fi
  playwright install chromium
fi
