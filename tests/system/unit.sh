#!/bin/sh
# usage: unit.sh DRAYMAN
# The unit file is valid, and its sandbox scores 2.0 or better.
set -eu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
sed "s|/usr/bin/drayman|$1|" "$(dirname "$0")/../../systemd/drayman.service" >"$scratch/drayman.service"
systemd-analyze verify --man=false "$scratch/drayman.service"
systemd-analyze security --offline=true --threshold=20 "$scratch/drayman.service" >"$scratch/score"
tail -n 1 "$scratch/score"
