#!/usr/bin/env bash
# Checks that the `library` feature stays lean, and works alone. Run it through with-rust.sh.
set -euo pipefail
. "$(dirname "$0")/lib.sh"

cd "$root"
lean=(--locked --no-default-features --features library)

crates=$(cargo tree "${lean[@]}" --edges normal,build --prefix none)
if grep -E '^(leptos|wasm-bindgen|axum|async-graphql|clap|argon2) ' <<<"$crates"; then
  die "The library feature brings in the crates above. Move them to ssr in Cargo.toml."
fi
scripts/setup-linters.sh
cargo clippy "${lean[@]}" --lib --examples -- -D warnings
cargo test "${lean[@]}" --doc
