# shellcheck shell=sh
# What the tests with a real server share. It leaves the shell in a scratch folder that holds a depot.
set -eu
# shellcheck source=tests/system/await.sh
. "$(dirname "$0")/await.sh"
scratch=$(mktemp -d)
started=""
leftovers=""
# shellcheck disable=SC2086
trap 'kill $started 2>/dev/null || true; wait; rm -rf "$scratch" $leftovers' EXIT
trap 'exit 1' INT TERM
chmod 755 "$scratch"
cp "$1" "$scratch/drayman"
cd "$scratch"
./drayman init . >/dev/null
sed -i 's/^\(draft\|final\)_seconds.*/\1_seconds = 1/; s/^settle_seconds.*/settle_seconds = 0.1/; /^listen/d' config/depot.toml

free_port() { python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])'; }

says() { grep -q "$1" spool/STATUS.txt; }
says_not() { ! says "$1"; }
