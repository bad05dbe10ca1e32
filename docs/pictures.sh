#!/usr/bin/env bash
# Takes the manual's pictures afresh. It needs xdotool and ImageMagick. The large screen keeps the pointer off the window.
#   xvfb-run -a -s '-screen 0 2560x1600x24' docs/pictures.sh target/release/newton-flow
set -euo pipefail
program="$(realpath "$1")"
cd "$(dirname "$0")/images"

take() {
    "$program" "${@:2}" --theme light --size 1200x750 --screenshot "$1.png"
    mogrify -strip -alpha off -quality 90 "$1.png"
}

poor=(case300 --alpha 2 --dq 10 --first-step quantum)
take lesson --lesson z-and-s --present
take explore
take grid case14 --view grid --edit "branch 2-4 status=0"
take compare "${poor[@]}" --view compare
take tune tune.toml
take flow case2 --view flow --alpha 1.3
take paper paper.toml

# The comparison of step rules, by the very command that its page prints.
rules="$(mktemp -d)"
sweep="$(sed -n '/^newton-flow sweep/,/--plots/p' ../robustness.md)"
(cd "$rules" && eval "\"\$program\" ${sweep#newton-flow}")
convert "$rules/rules/profile.png" -resize 1300x -strip -alpha off +dither -colors 64 profile.png
rm -r "$rules"

# The first screen, while Δq is dragged down, then up until the run fails, and back.
frames="$(mktemp -d)"
XDG_CONFIG_HOME="$frames" "$program" --theme light --size 1024x640 &
trap 'kill $!; rm -r "$frames"' EXIT
window=$(xdotool search --sync --onlyvisible --name newton-flow)
sleep 4
slider_y=342
xdotool mousemove --window "$window" 139 $slider_y sleep 0.3 mousedown 1
animation=()
for x in 139 $(seq 134 -6 92) $(seq 98 6 176) $(seq 168 -8 144); do
    xdotool mousemove --window "$window" "$x" $slider_y sleep 0.9
    frame="$frames/${#animation[@]}.png"
    import -window "$window" "$frame"
    case $x in 139 | 92 | 176) delay=160 ;; *) delay=22 ;; esac
    animation+=(-delay "$delay" "$frame")
done
xdotool mouseup 1
convert "${animation[@]}" +dither +remap -layers optimize drag.gif
