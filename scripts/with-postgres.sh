#!/usr/bin/env bash
# Runs a command beside a throwaway PostgreSQL, described to it by
#   SHOPMOOR_TEST_POSTGRES_URL      a superuser's address, with TLS turned off
#   SHOPMOOR_TEST_POSTGRES_RESTART  an executable that restarts the server, or takes `stop`, `crash` or `start`
#   SHOPMOOR_TEST_POSTGRES_ROOTS    a folder with right.pem, which signed the server's certificate, and wrong.pem
set -euo pipefail
. "$(dirname "$0")/lib.sh"

# Debian and Homebrew keep the server's programs off PATH.
find_server() {
  local folder
  for folder in "$(dirname "$(command -v pg_ctl || echo /none/none)")" /usr/lib/postgresql/*/bin \
    /opt/homebrew/opt/postgresql*/bin /usr/local/opt/postgresql*/bin; do
    if [[ -x $folder/initdb && -x $folder/postgres ]]; then
      echo "$folder"
      return
    fi
  done
  return 1
}

if ! bin=$(find_server); then
  install_packages "PostgreSQL's server" postgresql@17 postgresql
  bin=$(find_server) || die "PostgreSQL's initdb was not found. Add its folder to PATH."
fi

have openssl || install_packages "OpenSSL" openssl openssl

# PostgreSQL refuses to run as root. On macOS it also refuses to start without a locale.
as_owner=(env LC_ALL=C)
if is_root && have runuser; then
  as_owner=(runuser -u nobody -- "${as_owner[@]}")
elif is_root; then
  as_owner=(sudo -u nobody "${as_owner[@]}")
fi

# Not TMPDIR, which the server's user may be unable to enter.
work=$(mktemp -d /tmp/shopmoor-postgres.XXXXXX)
server=$work/server
pg_ctl=("${as_owner[@]}" "$bin/pg_ctl" --silent --wait -D "$server/data" -l "$server/log")

clean_up() {
  (cd / && "${pg_ctl[@]}" -m immediate stop) 2>/dev/null || true
  rm -rf "$work"
}
trap clean_up EXIT
trap 'exit 130' INT
trap 'exit 143' TERM HUP

password=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
mkdir -m 700 "$server"
echo "$password" >"$server/password"

# The server's certificate names 127.0.0.1 alone. The two roots differ only in their keys.
make_certificates() {
  local root new=(openssl req -config "$work/openssl.cnf" -newkey rsa:2048 -nodes)
  cat >"$work/openssl.cnf" <<CONF
[req]
distinguished_name = name
[name]
[root]
basicConstraints = critical, CA:TRUE
[server]
subjectAltName = IP:127.0.0.1
CONF
  for root in right wrong; do
    "${new[@]}" -x509 -sha256 -days 2 -extensions root -subj /CN=root -keyout "$work/$root.key" \
      -out "$work/$root.pem" || return
  done
  "${new[@]}" -subj /CN=server -keyout "$server/tls.key" |
    openssl x509 -req -sha256 -days 2 -set_serial 1 -CA "$work/right.pem" -CAkey "$work/right.key" \
      -extfile "$work/openssl.cnf" -extensions server -out "$server/tls.pem"
}
make_certificates 2>"$work/openssl.log" || die "OpenSSL made no certificate: $(cat "$work/openssl.log")"
chmod 600 "$server/tls.key"

if is_root; then
  chmod 711 "$work"
  chown -R nobody "$server"
fi

# SCRAM is slow in an unoptimised client, and the tests open many connections.
(cd / && "${as_owner[@]}" "$bin/initdb" -D "$server/data" --no-sync --encoding UTF8 \
  --username postgres --auth password --pwfile "$server/password" >/dev/null)
cat >>"$server/data/postgresql.conf" <<CONF
listen_addresses = '127.0.0.1'
unix_socket_directories = ''
max_connections = 300
fsync = off
ssl = on
ssl_cert_file = '$server/tls.pem'
ssl_key_file = '$server/tls.key'
CONF

restart=$work/restart
cat >"$restart" <<SCRIPT
#!/usr/bin/env bash
if [[ \${1-} == crash ]]; then set -- immediate stop; else set -- fast "\${1:-restart}"; fi
cd / && exec $(printf '%q ' "${pg_ctl[@]}")-m "\$@"
SCRIPT
chmod 700 "$restart"

# Below the ports that the system hands out, so that nothing takes ours during a restart.
for attempt in 1 2 3 4 5; do
  port=$((20000 + RANDOM % 12000))
  echo "port = $port" >>"$server/data/postgresql.conf"
  if "$restart" start 2>/dev/null; then break; fi
  ((attempt < 5)) || die "PostgreSQL did not start: $(cat "$server/log")"
done
say "PostgreSQL is listening on 127.0.0.1:$port"

export SHOPMOOR_TEST_POSTGRES_URL="postgres://postgres:$password@127.0.0.1:$port/postgres?sslmode=disable"
export SHOPMOOR_TEST_POSTGRES_ROOTS=$work
export SHOPMOOR_TEST_POSTGRES_RESTART=$restart
"$@"
