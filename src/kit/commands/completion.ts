import { Argument, type CommandUnknownOpts } from "@commander-js/extra-typings";
import type { Context } from "../context.js";
import { command } from "../program/define.js";

// Each script passes the words typed so far to the program, which answers from its command tree. They are written
// here because @bomb.sh/tab evaluates the command line and the candidates as shell code, and cannot complete file names.
const SCRIPTS = {
  bash: (
    name: string,
    id: string,
  ): string => `# bash completion for ${name}. Load it with: source <(${name} completion bash)
${id}() {
  local line=\${COMP_LINE:0:COMP_POINT} words typed candidate
  read -ra words <<<"$line"
  [[ $line == *[[:space:]] ]] && words+=("")
  typed=\${words[\${#words[@]}-1]}
  COMPREPLY=()
  while IFS=$'\\t' read -r candidate _; do
    [[ $candidate == :files ]] && { compopt -o default 2>/dev/null; return; }
    # Bash replaces only what follows the last = or : of a word.
    COMPREPLY+=("\${candidate#"\${typed%"\${typed##*[=:]}"}"}")
  done < <(${name} __complete "\${words[@]:1}" 2>/dev/null </dev/null)
}
complete -F ${id} ${name}
`,
  zsh: (name: string, id: string): string => `#compdef ${name}
# zsh completion for ${name}. Load it with: source <(${name} completion zsh)
${id}() {
  local -a lines
  lines=(\${(f)"$(${name} __complete "\${(@Q)words[2,CURRENT]}" 2>/dev/null </dev/null)"})
  if [[ $lines[1] == :files ]]; then
    compset -P '--*='
    _files
  else
    lines=("\${(@)\${(@)lines//:/\\\\:}/$'\\t'/:}")
    _describe ${name} lines -M 'm:{a-zA-Z}={A-Za-z}'
  fi
}
if [[ $funcstack[1] == _${name} ]]; then ${id} "$@"; else compdef ${id} ${name}; fi
`,
  fish: (
    name: string,
    id: string,
  ): string => `# fish completion for ${name}. Load it with: ${name} completion fish | source
function ${id}
    set -l typed (commandline -ct)
    set -l lines (${name} __complete (commandline -opc)[2..] "$typed" 2>/dev/null </dev/null)
    if test "$lines[1]" = :files
        __fish_complete_path "$typed"
    else
        string join \\n -- $lines
    end
end
complete -c ${name} -f -a '(${id})'
`,
};

export function completionCommand(ctx: Context): CommandUnknownOpts {
  const { name } = ctx.product;
  return command("completion", {
    summary: "Print the completion script for a shell",
    details: "The script's first comment gives the line that loads it. Put that line in your shell's start-up file.",
    examples: [`${name} completion bash`, `${name} completion fish > ${name}.fish`],
  })
    .addArgument(new Argument("<shell>", "the shell").choices(["bash", "zsh", "fish"] as const))
    .action((shell) => ctx.out.write(SCRIPTS[shell](name, `__${name.replaceAll("-", "_")}_complete`)));
}
