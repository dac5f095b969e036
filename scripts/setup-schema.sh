#!/usr/bin/env bash
# Fetches Shopify's published Admin schema, which is not ours to commit. Run it through with-node.sh.
set -euo pipefail
. "$(dirname "$0")/lib.sh"

package=@shopify/dev-mcp@1.16.0
schema=admin_2026-10.json.gz
cache=$root/end2end/.cache

[[ ! -e $cache/$schema ]] || exit 0

say "Fetching Shopify's Admin schema from $package into end2end/.cache"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
tar -xzf "$(npm pack --silent $package)" package/dist/data/$schema
mkdir -p "$cache"
mv package/dist/data/$schema "$cache/"
