#!/usr/bin/env bash
# Makes sure of the programs that the test of docs/guides/deployment.md runs. with-postgres.sh brings the rest.
set -euo pipefail
. "$(dirname "$0")/lib.sh"

# Debian keeps nginx off an ordinary user's PATH.
PATH=$PATH:/usr/sbin

# install_server WHAT PACKAGE
install_server() {
  install_packages "$1" "$2" "$2"
  if [[ -d /run/systemd/system ]]; then
    say "The package has started a server that the tests do not use. To end it: sudo systemctl disable --now $2"
  fi
}

have curl || install_packages curl curl curl
have sqlite3 || install_packages "SQLite's command" sqlite sqlite3
have nginx || install_server nginx nginx
have promtool || install_server "Prometheus, for promtool" prometheus
