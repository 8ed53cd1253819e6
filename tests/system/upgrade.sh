#!/bin/sh
# usage: upgrade.sh OLD.deb NEW.deb   (as root, on a scratch machine: it installs both, and then purges)
# Upgrades under a running daemon that has an edited config, a printed final and a draft. Nothing may be lost, asked
# or printed again, and a late order must not print every card.
set -eu
spool=/var/spool/drayman
if [ -e $spool ] || [ -e /etc/drayman ]; then echo "drayman is in use on this machine" >&2 && exit 1; fi
daemon=""
trap '[ -z "$daemon" ] || kill "$daemon"; wait; dpkg --purge drayman >/dev/null; rm -rf $spool' EXIT

# shellcheck source=tests/system/await.sh
. "$(dirname "$0")/await.sh"
start() {
    RUST_LOG=error setpriv --reuid drayman --regid drayman --clear-groups /usr/bin/drayman run --config /etc/drayman/depot.toml &
    daemon=$!
}
drop() { install -o drayman -m 644 /dev/stdin "$spool/inbox/$1"; }
prints() { [ "$(wc -l <$spool/printed)" -eq "$1" ]; }
kept() { cat /etc/drayman/* "$spool/outbox/$final/routes.csv" $spool/accepted/2*/* | cksum; }

dpkg -i "$1" >/dev/null
final=$(date -d "next Tuesday + 7 days" +%F)
draft=$(date -d "$final + 1 day" +%F)
sed -i 's/^name = .*/name = "Ours"/; s/^\(draft\|final\)_seconds.*/\1_seconds = 1/; /^holidays/d' /etc/drayman/depot.toml
# shellcheck disable=SC2016
printf '[print]\ncommand = ["sh", "-c", "echo $0 >>%s/printed"]\n' $spool >>/etc/drayman/depot.toml
start
for day in "$final" "$draft"; do
    drop "orders-$day.csv" </usr/share/doc/drayman/samples/orders.csv
    await test -e "$spool/outbox/$day/summary.json"
done
echo | drop "finalize-$final.txt"
await prints 2
before=$(kept)

dpkg -i "$2" </dev/null >/dev/null
kill "$daemon" && wait
start
await grep -q '"format":3' $spool/state/format.json
sleep 5
[ "$(kept)" = "$before" ] || fail "the config, the final or the record has changed"
prints 2 || fail "pages were printed again"
grep -q '"unplanned": 0' "$spool/outbox/$draft/summary.json" || fail "the draft has lost orders"

printf 'order,customer,lat,lon,demand\nLATE,LATE,52.64,1.28,1\n' | drop "late-$final.csv"
await prints 4
cards=$(grep cards $spool/printed | tail -n 1)
trips=$(pdftotext "$cards" - | grep -c "page 1 of")
all=$(pdftotext "$spool/outbox/$final/cards.pdf" - | grep -c "page 1 of")
[ "$trips" -lt "$all" ] || fail "a late order printed all $all cards"
echo "the upgrade kept all, and a late order printed $trips of $all cards"
