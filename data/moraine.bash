# shellcheck shell=bash
# Completion for moraine: its options, or else file names.

_moraine() {
    COMPREPLY=()
    if [[ $2 == -* ]]; then
        mapfile -t COMPREPLY < <(compgen -W '--help --memory --version' -- "$2")
    fi
}

complete -o default -F _moraine moraine
