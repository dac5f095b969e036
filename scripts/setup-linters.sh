#!/usr/bin/env bash
# Adds what rustup's minimal profile leaves out. Run it through with-rust.sh.
set -euo pipefail
. "$(dirname "$0")/lib.sh"

if ! { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1; then
  have rustup || die "Install rustfmt and clippy, then try again."
  say "Installing Rust's linters: rustup component add rustfmt clippy"
  rustup component add rustfmt clippy
fi
