#!/usr/bin/env bash
# Runs the example in docs/r.md. It needs Rscript with igraph and ape, and `trophos` on the PATH.
set -Eeuo pipefail
trap 'echo "FAIL line $LINENO: $BASH_COMMAND"' ERR
page=$(cd "$(dirname "$0")/.." && pwd)/docs/r.md
fenced() { awk -v fence="\`\`\`$1" '/^```/ { inside = $0 == fence; next } inside' "$page"; }

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
fenced sh | bash -e > /dev/null
fenced r > example.R
Rscript -e 'options(warn = 2); suppressPackageStartupMessages(source("example.R"))'
test -s Rplots.pdf
echo "ok   the R example ran"
