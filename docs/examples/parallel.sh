#!/bin/sh
# Usage: parallel.sh TEST_DIR SHARDS
# Runs the shards with GNU parallel and merges them. To spread them over machines that have the same checkout, add:
#   --sshlogin host1,host2 --workdir . --return "$reports/{}.json" --cleanup
reports=$(mktemp -d)
trap 'rm -rf "$reports"' EXIT

# A shard's own exit code is not the verdict. merge gives that, and notices a shard that never reported.
seq "$2" | parallel --quote shellandtest --testdir "$1" --shard "{}/$2" --report "json=$reports/{}.json" >/dev/null
shellandtest merge "$reports" --quiet --report junit=results.xml --report html=report.html
