#!/usr/bin/env bash
# Runs a command, if one is given, with cargo-leptos and the wasm-bindgen that matches Cargo.toml.
set -euo pipefail
. "$(dirname "$0")/lib.sh"

leptos=0.3.11
bindgen=$(sed -n 's/^wasm-bindgen = { version = "=\([^"]*\)".*/\1/p' "$root/Cargo.toml")

has_version() { [[ $("$1" --version 2>/dev/null) == "$1 $2" ]]; }

# Debug builds compile far sooner. They go to a temporary folder of cargo's own, since they share
# nothing with the app and would lock its target folder for minutes.
install_tool() {
  say "Installing $1 $2 into $tools. This takes several minutes, once."
  env -u CARGO_TARGET_DIR CARGO_PROFILE_DEV_DEBUG=false \
    cargo install --debug --force --root "$tools" "$1" --version "${@:2}"
}

if ! has_version cargo-leptos $leptos; then
  # One of its dependencies asks for a newer Rust than it uses.
  install_tool cargo-leptos $leptos --locked --ignore-rust-version --features no_downloads
fi
if ! has_version wasm-bindgen "$bindgen"; then
  # Its published lockfile does not resolve, hence no --locked.
  install_tool wasm-bindgen-cli "$bindgen" --bin wasm-bindgen
fi

exec "$@"
