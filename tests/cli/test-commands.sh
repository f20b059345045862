#!/usr/bin/env bash
# test-commands.sh MORAINE-CLI: exit statuses, messages, signals and limits, as a script meets them.
# shellcheck disable=SC2317
cli=$(realpath "$1")
# shellcheck source=tests/cli/tap.sh
source "$(dirname "$0")/tap.sh"

# refused STATUS WORDS ARGUMENT...: one line on standard error, and nothing on standard output.
refused() {
    local expected=$1 words=$2 status=0
    shift 2
    "$cli" "$@" >"$scratch/out" 2>"$scratch/errors" || status=$?
    ((status == expected))
    grep -F -- "$words" "$scratch/errors"
    [[ $(wc -l <"$scratch/errors") == 1 && ! -s $scratch/out ]]
}

main_job() {
    "$cli" new a.moraine --size 9x5 --spacing 2:4 --height-range=-10:30 --do 'raise path=8,8 radius=5 amount=2.5'
    echo 'layer-add name=Größe' >steps.txt
    "$cli" convert a.moraine a.moraine --do 'raise path=8,8 radius=5 amount=9' --do undo --script steps.txt
    LC_ALL=C "$cli" info a.moraine --json | tr -d ' \n' >about
    grep -F '"format":"moraine","width":9,"height":5,"spacing_x":2.0,"spacing_y":4.0,"min":0.0,"max":2.5,' about
    grep -F '"range_min":-10.0,"range_max":30.0,"voids":0,' about
    grep -F '"layers":[{"name":"Größe","kind":"sculpt"' about
    "$cli" convert a.moraine -- -a.PNG
    "$cli" info ./-a.PNG | grep -x 'extent     16 x 16 m'
}

road_figures() {
    "$cli" new a.moraine --size 65x65 --do 'road path=2,30;42,30 width=4 falloff=0 heights=0;2'
    LC_ALL=C "$cli" info a.moraine --json | tr -d ' \n' >about
    grep -F '"points":[[2.0,30.0,0.0,4.0],[42.0,30.0,2.0,4.0]],' about
    grep -E '"steepest_grade":(5\.0|4\.99)[0-9]*,"cut":0\.0,"fill":2[0-9]{2}\.[0-9]+,"deepest_cut":0\.0,"highest_fill":2\.0' about
}

mistakes() {
    refused 2 '“conjure”' conjure
    refused 2 'file name is missing' convert in.png
    refused 2 '“extra”' info in.png extra
    refused 2 --colour convert in.png out.png --colour
    refused 2 --size new out.png
    refused 2 out.xyzzy new out.xyzzy --size 9x9
    refused 2 '“radios”' new out.png --size 9x9 --do 'raise path=1,1 radios=3 amount=1'
    refused 2 '“rase”' operations rase
    refused 1 65537 new out.png --size 70000x9
    refused 1 absent.png convert absent.png out.png
    refused 1 absent.txt new out.png --size 9x9 --script absent.txt
    refused 1 '“7”' new out.png --size 9x9 --do 'fill material=7'
    refused 1 absent/out.png new absent/out.png --size 9x9
    [[ -z $(ls -A) ]]
}

help() {
    "$cli" --help | grep convert
    "$cli" convert --help >options
    for option in --raw-size --do --max-error; do grep -e "^  $option=" options; done
    "$cli" operations | grep -F 'raise path= radius= amount='
    "$cli" operations smooth | grep hardness
}

file_size_limit() {
    echo earlier >out.moraine
    ulimit -f 8
    refused 1 out.moraine new out.moraine --size 257x257 --do generate
    [[ $(ls -A) == out.moraine && $(<out.moraine) == earlier ]]
}

address_space_limit() {
    ulimit -v 1000000
    # Sanitizers reserve far more than that.
    "$cli" --version || exit 77
    "$cli" new large.moraine --size 17000x17000 --do 'clamp to=5:6'
    "$cli" info large.moraine | grep -E '^heights +5 to 5'
    # Without room for a swap file.
    ulimit -f 1000
    refused 1 memory new out.r32 --size 9000x9000 --do 'raise path=4000,4000 radius=9000 amount=1'
    refused 1 memory new out.r32 --size 99x99 --do 'resize size=30000x30000'
}

interrupt() {
    local status=0
    echo earlier >out.obj
    # With job control, a background command does not ignore the signal.
    set -m
    "$cli" new out.obj --size 9000x9000 2>"$scratch/errors" &
    until [[ $(ls -A) != out.obj ]] || ! kill -0 $!; do sleep 0.01; done
    kill -INT $!
    wait $! || status=$?
    ((status == 1))
    grep -i cancelled "$scratch/errors"
    [[ $(ls -A) == out.obj && $(<out.obj) == earlier ]]
}

for name in main_job road_figures mistakes help file_size_limit address_space_limit interrupt; do
    check "$name" "$name"
done
finish
