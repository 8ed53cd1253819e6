#!/bin/sh
# usage: samba.sh DRAYMAN   (as root, which smbd needs)
# A copy over Samba stalls halfway. The daemon starts only then, and as another user, so neither events nor /proc tell
# it of the writer. It must wait for all of the file.
# Then a dispatcher does through the packaged shares what would otherwise take a shell.
shares=$(realpath "$(dirname "$0")/../../packaging/smb.conf")
# shellcheck source=tests/system/common.sh
. "$(dirname "$0")/common.sh"
port=$(free_port)
chown -R daemon:daemon spool config

mkdir samba
cat >samba/smb.conf <<CONF
[global]
interfaces = 127.0.0.1
bind interfaces only = yes
smb ports = $port
map to guest = bad user
load printers = no
disable spoolss = yes
log file = $scratch/samba/log
$(for folder in "lock directory" "state directory" "cache directory" "pid directory" "private dir" "ncalrpc dir"; do
    echo "$folder = $scratch/samba"
done)
CONF
sed -e "s|/var/spool/drayman|$scratch/spool|; s|/etc/drayman|$scratch/config|" \
    -e 's/^valid users.*/guest ok = yes/; s/^force user.*/force user = daemon/' "$shares" >>samba/smb.conf
# It ends its whole process group when it stops.
setsid smbd --foreground --no-process-group -s samba/smb.conf </dev/null &
started=$!
on_share() { smbclient -s samba/smb.conf -N -p "$port" "//127.0.0.1/$1" -c "$2"; }
client() { on_share orders "$1"; }
await client ls

rows() { seq "$1" "$2" | sed "s/.*/&,C&,52.64,1.27,1/"; }
{
    echo order,customer,lat,lon,demand
    rows 1 15
    # smbclient sends nothing until it has several megabytes.
    head -c 20000000 /dev/zero | tr '\0' '\n'
    await test -e go-on
    rows 16 20
} | client "put - orders.csv" &
started="$started $!"
await test -s spool/inbox/orders.csv

setpriv --reuid daemon --regid daemon --clear-groups ./drayman run &
started="$started $!"
await says "orders.csv is still open"
sleep 3
[ -z "$(ls spool/accepted)$(ls spool/rejected)" ] || fail "half a file was taken"
touch go-on
await says "orders  *20,"
await says_not "still open"

printf 'foo,bar\n1,2\n' | client "put - junk.csv"
await says "PROBLEM.*junk.csv"
on_share rejected "del *junk.csv"
await says_not "junk.csv"

printf 'type,capacity\nhired,500\n' | on_share settings "put - fleet.csv"
await grep -qr "^hired-1," spool/outbox
on_share dispatch "get STATUS.txt status"
grep -q "orders  *20," status || fail "the status cannot be read"
if echo x | on_share dispatch "put - outbox/x" >/dev/null; then fail "the outbox can be written"; fi
echo "the slow copy was taken whole, and the shares serve a dispatcher"
