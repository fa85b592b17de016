import { existsSync } from "node:fs";
import { join } from "node:path";
import { findProgram } from "./find-program.ts";

/** What only cmd.exe runs as it is meant: batch files, %NAME%, `set`, NUL and bare backslashes. */
const FOR_CMD = /\.(bat|cmd)(\s|$)|%\w{2,}%|(^|[&|]\s*)set \w+=|>\s*NUL\b|[\w.:]\\[\w.]/i;

const isWrittenForCmd = (command: string): boolean =>
  FOR_CMD.test(command.replace(/'[^']*'|"[^"]*"/g, "_"));

/** Never the `bash` on the PATH, which may be WSL's and would run on another system. */
function findGitBash(): string | undefined {
  const { CLAUDE_CODE_GIT_BASH_PATH, ProgramFiles } = process.env;
  const git = findProgram("git", process.cwd());
  // git.exe is in cmd, bin or mingw64/bin.
  const installs = [
    git && join(git, "../.."),
    git && join(git, "../../.."),
    ProgramFiles && join(ProgramFiles, "Git"),
  ];
  return [
    CLAUDE_CODE_GIT_BASH_PATH,
    ...installs.map((folder) => folder && join(folder, "bin", "bash.exe")),
  ].find((file) => file && existsSync(file));
}

/**
 * The shell for a command from a plan or a workflow, which are written in POSIX syntax whatever the
 * system. Undefined where it has to be cmd.exe.
 */
export function posixShellFor(command: string): string | undefined {
  if (process.platform !== "win32") return "/bin/sh";
  return isWrittenForCmd(command) ? undefined : findGitBash();
}
