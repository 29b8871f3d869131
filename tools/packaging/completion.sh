# shellcheck shell=bash
# Bash completion for lcdscope. It asks the program, so it knows each subcommand, option, module and rule.

# _lcdscope_help PROGRAM SUBCOMMAND OPTION: that option's entry in the help, on one line.
_lcdscope_help() {
    "$1" "$2" --help 2>/dev/null | awk -v option="$3" '
        /^  [^ ]|^$/ { on = index("," $1 ",", "," option ",") }
        on { printf "%s ", $0 }'
}

_lcdscope_modules() { "$1" modules 2>/dev/null | awk 'NF == 0 { exit } NR > 1 { print $1 }'; }

_lcdscope_rules() { "$1" rules 2>/dev/null | awk '{ print $1; sub(/\..*/, "", $1); print $1 }' | sort -u; }

# With no reply, bash completes file names.
_lcdscope() {
    local program=${1/#\~\//$HOME/} word=$2 before=$3 subcommand=${COMP_WORDS[1]} words=
    [[ $before != = ]] || before=${COMP_WORDS[COMP_CWORD - 2]}
    if ((COMP_CWORD == 1)); then
        words="--help --version $("$program" --help 2>/dev/null | awk '/^Subcommands/ { on = 1; next }
            NF == 0 { on = 0 } on { print $1 }')"
        [[ $word == -* ]] || words=${words#--help --version}
    elif [[ $word == -* ]]; then
        words=$("$program" "$subcommand" --help 2>/dev/null | awk '/^  -/ { sub(/^-.,/, "", $1); print $1 }' | tr , ' ')
    else
        case $before in
            --module) words="$(_lcdscope_modules "$program") $([[ $subcommand != certify ]] || echo all)" ;;
            --ignore) words=$(_lcdscope_rules "$program") ;;
            --size) words="8x1 8x2 16x1 16x1-split 16x1-linear 16x2 16x4 20x2 20x4 24x2 40x2 40x4" ;;
            --format | --bus)
                words=$(_lcdscope_help "$program" "$subcommand" "$before" |
                    sed -E 's/^ *[^ ]+ [^ ]+//; s/\(default.*//; s/,| or / /g')
                ;;
            modules) ((COMP_CWORD > 2)) || words=$(_lcdscope_modules "$program") ;;
            rules) ((COMP_CWORD > 2)) || words=$(_lcdscope_rules "$program") ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _lcdscope lcdscope
