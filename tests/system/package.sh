#!/bin/sh
# usage: package.sh DRAYMAN
# The package has no lintian error, carries the notices, and plans its own sample away from the checkout.
set -eu
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
packaging/build-deb "$1"
mv "${CARGO_TARGET_DIR:-target}"/drayman_*.deb "$scratch/drayman.deb"
cd "$scratch"
lintian --allow-root --fail-on error drayman.deb

dpkg-deb --extract drayman.deb .
zcat usr/share/doc/drayman/NOTICES.gz >notices
for holder in "Bitstream, Inc" "Tavmjong Bah" "Brian Smith" "Unicode"; do
    grep -q "$holder" notices || { echo "the notices lack $holder" >&2 && exit 1; }
done
usr/bin/drayman plan usr/share/doc/drayman/samples/orders.csv --config usr/share/drayman/depot.toml --seconds 1 --out plan
pdftotext plan/cards.pdf - | grep -q "Driver's card"
echo "the package is sound"
