#!/usr/bin/env bash
# Takes the manual's pictures afresh. The large screen keeps the pointer off the window.
#   xvfb-run -a -s '-screen 0 2560x1600x24' docs/pictures.sh target/debug/newton-flow
set -euo pipefail
program="$(realpath "$1")"
cd "$(dirname "$0")/images"

take() {
    "$program" "${@:2}" --theme light --size 1200x750 --screenshot "$1.png"
}

poor=(case300 --alpha 2 --dq 10 --first-step quantum)
take lesson --lesson z-and-s --present
take explore
figures="$(mktemp -d)"
"$program" export path.toml --format png --no-caption --out "$figures"
mv "$figures/path.png" .
take grid case14 --view grid --edit "branch 2-4 status=0"
take compare "${poor[@]}" --view compare
take tune tune.toml
take flow case2 --view flow --alpha 1.3
take paper paper.toml
