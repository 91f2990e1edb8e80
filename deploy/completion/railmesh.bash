# shellcheck shell=bash
# Completion for railmesh's programs. It reads their --help, so it knows every command and option.

_railmesh_subcommands() {
  awk '/^[^ ]/ { listed = /^Subcommands:/ } listed && /^  [a-z]/ { print $1 }'
}

_railmesh() {
  local current=${COMP_WORDS[COMP_CWORD]} command=("${1/#\~/$HOME}") word help words
  help=$("${command[@]}" --help 2>/dev/null)
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if _railmesh_subcommands <<<"$help" | grep -qxF -e "$word"; then
      command+=("$word")
      help=$("${command[@]}" --help 2>/dev/null)
    fi
  done
  if [[ $current == -* ]]; then
    words=$(awk '/^  -/ { print $1 }' <<<"$help" | grep -oE -e '--[a-z][a-z0-9-]*')
  elif [[ ${COMP_WORDS[COMP_CWORD - 1]} != -* ]]; then
    words=$(_railmesh_subcommands <<<"$help")
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _railmesh railmesh railmesh-switchbox railmesh-tcc railmesh-monitor
