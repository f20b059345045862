# shellcheck shell=bash
# Completion for moraine-cli. Commands, options, their values and operations all come from the program's help.

# _moraine_cli_words PROGRAM COMMAND OPTION CURRENT: prints the candidates, or nothing for a file name.
_moraine_cli_words() {
    local program=$1 command=$2 option=$3 current=$4
    if [[ -z $command ]]; then
        "$program" --help | awk '/^  [a-z]/ { print $1 } END { print "--help --version" }'
    elif [[ $current == -* ]]; then
        "$program" "$command" --help | awk -F '[ =]+' '/^  --/ && !/^  --help/ { print $2 } END { print "--help" }'
    elif [[ $option == --do || $command == operations ]]; then
        "$program" operations | awk '/^  [a-z]/ { print $1 }'
    elif [[ $option == --* ]]; then
        # The values are listed as a|b|c, or the whole description is "a, b (the default) or c".
        "$program" "$command" --help | grep -e "^  $option=" | sed -nE '
            s/.*[ =]([a-z0-9-]+(\|[a-z0-9-]+)+)( .*)?$/\1/
            s/ \(the default\)//
            s/.*  ([a-z0-9-]+(, [a-z0-9-]+)+) or ([a-z0-9-]+)$/\1, \3/
            /^ /!s/[|,]/ /gp'
    fi
}

_moraine_cli() {
    local program=${1/#\~/$HOME} current=$2 option=$3 command=
    ((COMP_CWORD < 2)) || command=${COMP_WORDS[1]}
    # The shell splits --option=value into three words.
    if [[ $current == = ]]; then
        current=
    elif [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    local words
    words=$(_moraine_cli_words "$program" "$command" "$option" "$current" 2>/dev/null)
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _moraine_cli moraine-cli
