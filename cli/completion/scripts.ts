// Each script hands the words so far to `sonal completions --suggest`, so it never goes out of date.
// The answer's first line says which paths also fit. Each other line is a word, a tab and a note.

const BASH = `_sonal() {
  local line=\${COMP_LINE:0:COMP_POINT} words piece paths word note
  # Bash also splits at : and =, and replaces only the last piece. The dot keeps an empty last word.
  read -a words <<<"$line."
  read piece <<<"$2"
  local last=$((\${#words[@]} - 1))
  words[last]=\${words[last]%.}
  local before=\${words[last]%"$piece"}
  COMPREPLY=()
  {
    read -r paths
    while IFS=$'\\t' read -r word note; do
      word=\${word#"$before"}
      [[ $paths == none ]] && printf -v word %q "$word"
      COMPREPLY+=("$word")
    done
  } < <("\${1/#\\~/$HOME}" completions --suggest -- "\${words[@]:1}" 2>/dev/null)
  [[ $paths == files || $paths == folders ]] || return 0
  compopt -o filenames
  local kind=-f
  [[ $paths == folders ]] && kind=-d
  while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen $kind -- "$piece")
}
complete -F _sonal sonal`;

const ZSH = `#compdef sonal
_sonal() {
  local -a lines found
  local line result=1
  lines=("\${(@f)$(\${~words[1]} completions --suggest -- "\${(@Q)words[2,CURRENT-1]}" "\${(Q)PREFIX}" 2>/dev/null)}")
  for line in "\${(@)lines[2,-1]}"; do found+=("\${\${line//:/\\\\:}/$'\\t'/:}"); done
  _describe sonal found && result=0
  [[ $PREFIX == --*=* ]] && compset -P 1 '*='
  case $lines[1] in
    files) _files && result=0 ;;
    folders) _files -/ && result=0 ;;
  esac
  return result
}
if [[ $funcstack[1] == _sonal ]]; then _sonal "$@"; else compdef _sonal sonal; fi`;

const FISH = `function __sonal_complete
  set -l words (commandline -opc)
  set -l current (commandline -ct)
  set -l plain (string unescape -- "$current")
  set -l program (string replace -r '^~' $HOME -- $words[1])
  set -l lines ($program completions --suggest -- $words[2..] "$plain" 2>/dev/null)
  string join -- \\n $lines[2..]
  # Fish completes paths for a command that it does not know.
  switch "$lines[1]"
    case files
      complete -C "__sonal_paths $current"
    case folders
      complete -C "__sonal_paths $current" | string match -- '*/'
  end
end
complete -c sonal -f -a '(__sonal_complete)'`;

export const SCRIPTS: Record<string, string> = { bash: BASH, zsh: ZSH, fish: FISH };
