# shellcheck shell=sh
# Waiting for a daemon. Its spool is "./spool", unless $spool names another.

fail() {
    echo "$*" >&2
    cat "${spool:-spool}/STATUS.txt" >&2
    exit 1
}

await() {
    for _ in $(seq 900); do
        if "$@" >/dev/null 2>&1; then return; fi
        sleep 0.1
    done
    fail "gave up waiting for: $*"
}
