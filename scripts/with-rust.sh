#!/usr/bin/env bash
# Runs a command with a C compiler and a Rust that can build both halves of the app.
set -euo pipefail
. "$(dirname "$0")/lib.sh"

wasm=wasm32-unknown-unknown
minimum=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$root/Cargo.toml")

new_enough() {
  local version
  version=$(rustc -V 2>/dev/null | cut -d' ' -f2) && at_least "$version" "$minimum"
}

usable() {
  new_enough &&
    compgen -G "$(rustc --print target-libdir --target $wasm)/libstd-*.rlib" >/dev/null
}

debian_usable() {
  have rustup && [[ $(rustup toolchain list) == *debian-wasm* ]] &&
    RUSTUP_TOOLCHAIN=debian-wasm usable
}

# A network that drops packets would keep rustup waiting, and macOS has no `timeout`.
download_target() {
  say "Installing Rust's WebAssembly target: rustup target add $wasm"
  rustup target add $wasm >&2 &
  local pid=$! deadline=$((SECONDS + 60))
  while kill -0 $pid 2>/dev/null; do
    ((SECONDS < deadline)) || kill $pid
    sleep 1
  done
  wait $pid
}

if [[ $(uname) == Darwin ]]; then
  xcode-select -p >/dev/null 2>&1 || die "Install a C compiler with: xcode-select --install"
elif ! have "${CC:-cc}"; then
  install_packages "a C compiler" gcc build-essential
fi

if usable; then
  :
elif debian_usable; then
  export RUSTUP_TOOLCHAIN=debian-wasm
elif ! have rustup; then
  die "Shopmoor needs Rust $minimum or newer with the $wasm target. Install it from https://rustup.rs"
elif new_enough && download_target; then
  :
elif is_debian && grep -qs '^VERSION_ID="12"$' /etc/os-release; then
  say "Installing Debian's Rust (rustc-web, cargo-web, their source and linters, lld)" \
    "and compiling its $wasm library into /usr/lib/rustlib. This takes a few minutes."
  as_root "$root/scripts/debian-wasm-toolchain.sh" >&2
  [[ $(rustup toolchain list) == *debian-wasm* ]] || rustup toolchain link debian-wasm /usr
  debian_usable || die "Debian's Rust is older than $minimum. Run: apt-get install rustc-web"
  export RUSTUP_TOOLCHAIN=debian-wasm
else
  die "Shopmoor needs Rust $minimum or newer with the $wasm target." \
    "Run: rustup update && rustup target add $wasm"
fi

exec "$@"
