# bash completion for tlex-arm. Load it with: source <(tlex-arm completion bash)
__tlex_arm_complete() {
  local line=${COMP_LINE:0:COMP_POINT} words typed candidate
  read -ra words <<<"$line"
  [[ $line == *[[:space:]] ]] && words+=("")
  typed=${words[${#words[@]}-1]}
  COMPREPLY=()
  while IFS=$'\t' read -r candidate _; do
    [[ $candidate == :files ]] && { compopt -o default 2>/dev/null; return; }
    # Bash replaces only what follows the last = or : of a word.
    COMPREPLY+=("${candidate#"${typed%"${typed##*[=:]}"}"}")
  done < <(tlex-arm __complete "${words[@]:1}" 2>/dev/null </dev/null)
}
complete -F __tlex_arm_complete tlex-arm
