#!/usr/bin/env bash
# test-manual.sh MORAINE-CLI: runs the commands that the manual shows, and checks its links and its reference.
# shellcheck disable=SC2317
cli=$(realpath "$1")
root=$(realpath "$(dirname "$0")/../..")
# shellcheck source=tests/cli/tap.sh
source "$(dirname "$0")/tap.sh"

# An input that the reader is meant to bring is made first.
moraine-cli() {
    if [[ $1 != new && $1 != operations && ! -e $2 ]]; then
        "$cli" new "$2" --size 65x65 --spacing 16 --do generate
    fi
    "$cli" "$@"
}

# The sh blocks of a page that use moraine-cli.
list_commands() {
    awk '/^```sh$/ { inside = 1; block = ""; next }
         /^```$/ { if (inside && block ~ /\nmoraine-cli /) print block; inside = 0 }
         inside { block = block "\n" $0 }' "$1"
}

run_page() {
    eval "$(list_commands "$1")"
    [[ -n $(ls) ]]
}

reference_is_current() {
    "$cli" operations --markdown | diff "$root/docs/operations.md" -
}

presets_are_current() {
    sed -n '/^| preset | for |/,/^$/p' "$root/docs/engines.md" | diff - <("$cli" presets --markdown && echo)
}

links_lead_somewhere() {
    local page link file
    for page in "$root/README.md" "$root"/docs/*.md; do
        while read -r link; do
            file=$page
            [[ $link == '#'* ]] || file=$(dirname "$page")/${link%%#*}
            [[ -e $file ]]
            [[ $link != *'#'* ]] || sed -n 's/^#* //p' "$file" | tr 'A-Z ' 'a-z-' | tr -d '`,:' | grep -x -- "${link#*#}"
        done < <(grep -oP '\]\(\K(?!https:)[^)]+' "$page")
    done
}

for page in "$root"/docs/*.md; do
    [[ -z $(list_commands "$page") ]] || check "${page##*/}" run_page "$page"
done
check reference reference_is_current
check presets presets_are_current
check links links_lead_somewhere
finish
