// Each script asks `joynery __complete`, which prints "files", or "words" and then a candidate on each line.
// Anyone on the network can name a device, so no candidate may meet `eval` or `compgen -W`. The scripts of the
// completion libraries do just that, which is why these are our own.

const BASH = `_joynery() {
  local kind candidate
  COMPREPLY=()
  {
    read -r kind
    while IFS= read -r candidate; do COMPREPLY+=("$candidate"); done
  } < <(command joynery __complete bash "\${COMP_LINE:0:COMP_POINT}" "$2" 2>/dev/null)
  if [[ $kind == words ]]; then compopt +o default 2>/dev/null; fi
  return 0
}
complete -o default -F _joynery joynery
`;

const ZSH = `#compdef joynery
_joynery() {
  local line
  local -a lines values shown
  lines=("\${(@f)$(command joynery __complete zsh "\${(@Q)words[2,CURRENT-1]}" "$PREFIX" 2>/dev/null)}")
  compset -P '--[^=]#='
  if [[ $lines[1] != words ]]; then
    _files
    return
  fi
  for line in "\${(@)lines[2,-1]}"; do
    values+=("\${line%%$'\\t'*}")
    shown+=("\${line/$'\\t'/  -- }")
  done
  compadd -l -d shown -a values
}
# It is called from a file on $fpath, and otherwise only defined.
if [[ $funcstack[1] == _joynery ]]; then _joynery "$@"; else compdef _joynery joynery; fi
`;

const FISH = `function __joynery_complete
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    set -e words[1]
    set -l lines (command joynery __complete fish $words "$current" 2>/dev/null)
    if test "$lines[1]" != words
        __fish_complete_path "$current"
        return
    end
    set -e lines[1]
    set -l flag (string match -r -- '^--[^=]*=' "$current")
    for line in $lines
        printf '%s%s\\n' "$flag" $line
    end
end
complete -c joynery -f -a '(__joynery_complete)'
`;

export const SCRIPTS = { bash: BASH, zsh: ZSH, fish: FISH };

export type Shell = keyof typeof SCRIPTS;
