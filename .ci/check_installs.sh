#!/usr/bin/env bash
# Installs the last commit in each way that users do, and runs a study outside the checkout.
# It needs cargo and maturin. Set CARGO_TARGET_DIR to reuse built dependencies.
set -Eeuo pipefail
trap 'echo "FAIL line $LINENO: $BASH_COMMAND"' ERR
root=$(cd "$(dirname "$0")/.." && pwd)
commit=$(git -C "$root" rev-parse HEAD)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

try() {
    "$1/bin/trophos" run allometric --set speciations=2000 --seed 1 --out "$1-run" > /dev/null
    test -s "$1-run/report.html"
    cmp cargo-run/summary.csv "$1-run/summary.csv"
    echo "ok   $2"
}
try_pip() {
    python3 -m venv "$1"
    "$1/bin/pip" install --quiet --disable-pip-version-check "$2"
    "$1/bin/python" -c "import trophos
trophos.run('allometric', speciations=2000, seed=1, out='$1-python').web().to_networkx()"
    cmp cargo-run/summary.csv "$1-python/summary.csv"
    try "$1" "pip install $2"
}

cargo install --quiet --locked --git "file://$root" --rev "$commit" --root cargo
try cargo "cargo install --git"

(cd "$root" && maturin build --quiet --release --out "$scratch/wheels")
try_pip wheel wheels/*.whl
try_pip git "git+file://$root@$commit"
