#!/bin/sh
# usage: cups.sh DRAYMAN   (as root, which the cups-pdf backend needs)
# The daemon makes a final while CUPS is down; once CUPS is up, the cards and dock sheets arrive.
set -eu
drayman=$1
scratch=$(mktemp -d)
queue=drayman$$
started=""
# shellcheck disable=SC2086
trap 'kill $started || true; wait; rm -rf "$scratch" "/etc/cups/cups-pdf-$queue.conf"' EXIT
chmod 755 "$scratch"
cd "$scratch"

await() {
    for _ in $(seq 900); do
        if "$@" >/dev/null 2>&1; then return; fi
        sleep 0.1
    done
    echo "gave up waiting for: $*" >&2
    exit 1
}
# The queue's round trip through PostScript keeps the pages, but not their text.
pages() { pdfinfo "$1" | grep Pages; }
printed() { [ "$(pages paper/"$1"*.pdf)" = "$(pages spool/outbox/*/"$1".pdf)" ]; }

port=$(python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')
export CUPS_SERVER="127.0.0.1:$port"

"$drayman" init . >/dev/null
sed -i 's/^final_seconds.*/final_seconds = 1/; s/^settle_seconds.*/settle_seconds = 0.1/' config/depot.toml
printf '[print]\ncommand = ["lp", "-d", "%s"]\n' "$queue" >>config/depot.toml
cp samples/orders.csv spool/inbox
touch spool/inbox/finalize
"$drayman" run &
started=$!
await grep "failed, retrying" spool/STATUS.txt

mkdir -p cups/cache cups/requests cups/state paper
cat >cups/cupsd.conf <<CONF
Listen $CUPS_SERVER
Browsing No
<Policy default>
<Limit All>
Order deny,allow
</Limit>
</Policy>
CONF
cat >cups/cups-files.conf <<CONF
ServerRoot $scratch/cups
CacheDir $scratch/cups/cache
RequestRoot $scratch/cups/requests
StateDir $scratch/cups/state
AccessLog $scratch/cups/log
ErrorLog $scratch/cups/log
PageLog $scratch/cups/log
CONF
printf 'Out %s/paper\nLabel 1\nGrp lpadmin\nLog %s/cups\n' "$scratch" "$scratch" >"/etc/cups/cups-pdf-$queue.conf"
cupsd -f -c "$scratch/cups/cupsd.conf" -s "$scratch/cups/cups-files.conf" &
started="$started $!"
await lpadmin -p "$queue" -v "cups-pdf:/$queue" -P /usr/share/ppd/cups-pdf/CUPS-PDF_opt.ppd -E

await grep "sent to the printer" spool/STATUS.txt
await printed cards
await printed dock
echo "cards and dock sheets reached CUPS"
