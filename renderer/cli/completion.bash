# Bash completion for filigree. Commands, flags and scenes are asked of the program, so they cannot go stale.
# shellcheck shell=bash

_filigree() {
    local program=$1 word=$2 before=$3 command=${COMP_WORDS[1]} choices=""
    program=${program/#\~/$HOME}
    if ((COMP_CWORD == 1)); then
        choices="--help --version $("$program" --help 2>/dev/null | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')"
    elif [[ $word == -* ]]; then
        choices="--help $("$program" "$command" --help 2>/dev/null | grep '^  -' | cut -c 1-24 | grep -o -- '--[a-z-]*')"
    elif [[ $before == --up ]]; then
        choices="x y z"
    elif [[ $before != -* && $command != merge && $command != scenes ]]; then
        choices=$("$program" scenes 2>/dev/null | cut -d ' ' -f 1)
        compopt -o filenames 2>/dev/null
        mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word"; compgen -f -- "$word")
        return
    fi
    # With no choices, the shell offers files.
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _filigree filigree
