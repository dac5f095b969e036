#!/usr/bin/env bash
# Records what a release offers and stores: scripts/with-postgres.sh tests/released/record/record.sh BINARY NAME
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
binary=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
release=$here/../$2
# A release's record never changes, so an existing folder is an error.
mkdir "$release"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

print_help() {
  local command
  echo "\$ shopmoor${*:+ $*}"
  (exec -a shopmoor "$binary" "$@" -h)
  for command in $("$binary" "$@" -h | sed -n '/^Commands:/,/^$/s/^  \([a-z-][a-z-]*\) .*/\1/p'); do
    [[ $command == help ]] || print_help "$@" "$command"
  done
}

# With none of the caller's settings, so that nothing but the sandbox is reached.
fill() {
  mkdir "$work/$1"
  (cd "$work/$1" && env -i PATH="$PATH" DATABASE_URL="$2" "$here/fill.sh" "$binary") >"$release/$1.json"
}

print_help >"$release/help.txt"
grep '^| `[A-Z]' "$here/../../../docs/reference/configuration.md" | cut -d'|' -f2 | grep -o '[A-Z_]\+' |
  sort >"$release/settings.txt"

fill sqlite sqlite://shopmoor.db
sqlite3 "$work/sqlite/shopmoor.db" "VACUUM INTO '$release/shopmoor.sqlite'"
jq . "$work/sqlite/openapi.json" >"$release/openapi.json"

psql --quiet "$SHOPMOOR_TEST_POSTGRES_URL" -c "CREATE DATABASE released"
database=${SHOPMOOR_TEST_POSTGRES_URL/\/postgres\?//released?}
fill postgres "$database"
# The tests load it without psql, so it may hold neither COPY nor psql's own commands.
pg_dump --no-owner --no-privileges --rows-per-insert 1000 "$database" | grep -v '^\\\|^--\|^$' >"$release/postgres.sql"
