import type { Environment } from "../../kit/environment.js";

export const SHELLS = ["bash", "powershell", "cmd"] as const;
export type Shell = (typeof SHELLS)[number];

const SETTERS: Record<Shell, (name: string, value: string) => string> = {
  bash: (name, value) => `export ${name}=${/^[\w./:-]+$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`}`,
  // PowerShell treats curly quotes as quotes too.
  powershell: (name, value) => `$env:${name} = '${value.replace(/['‘’‚‛]/g, "$&$&")}'`,
  cmd: (name, value) => `set "${name}=${value}"`,
};

/** The lines that set these variables in a shell. Zsh and fish understand those of bash. */
export function shellSettings(shell: Shell, variables: Readonly<Record<string, string>>): string {
  return Object.entries(variables)
    .map(([name, value]) => `${SETTERS[shell](name, value)}\n`)
    .join("");
}

/** The shell that we were probably started from. */
export function shellInUse(env: Environment, platform: NodeJS.Platform): Shell {
  if (platform !== "win32") return env.PSModulePath ? "powershell" : "bash";
  if (env.MSYSTEM || env.SHELL) return "bash";
  // Windows gives every process two module folders, and PowerShell adds the user's own. Only cmd sets PROMPT.
  const isPowerShell = /[\\/]Documents?(en)?[\\/](Windows)?PowerShell[\\/]/i.test(env.PSModulePath ?? "");
  return env.PROMPT && !isPowerShell ? "cmd" : "powershell";
}
