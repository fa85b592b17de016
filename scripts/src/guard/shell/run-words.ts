import { DOWNLOADED, isUnresolved, UNKNOWN } from "../marks.ts";
import { lastName } from "../paths.ts";
import { runBuiltin } from "./builtins.ts";
import { runFind } from "./find.ts";
import { runGit } from "./git-command.ts";
import { runInterpreter } from "./interpreters.ts";
import { outputOf } from "./outputs.ts";
import { runRemotely } from "./remote.ts";
import {
  nested,
  type ProgramCall,
  type RunWords,
  type Shell,
  spendBudget,
  subshell,
} from "./state.ts";
import { runWrapper } from "./wrappers.ts";
import { runXargs } from "./xargs.ts";

/** The base name in lower case, without a Windows extension or a version such as `@latest`. */
function programName(program: string): string {
  const name = lastName(program).toLowerCase();
  return name.includes(".") || name.includes("@")
    ? name.replace(/(?<=.)(\.(exe|cmd|bat)|@[\w.^~-]{1,40})$/, "")
    : name;
}

/**
 * For a program whose name is unknown. The intent of `$SUDO rm -rf src` or `$GIT reset --hard` is
 * clear anyway, so the arguments are tried as a command of their own, and then as those of `rm` or
 * `git`.
 */
function guessProgram({ program, args, shell, stdin }: ProgramCall, run: RunWords): void {
  if (program.startsWith(DOWNLOADED)) shell.analysis.observer.runsDownload(shell);
  if (args.length === 0) return;

  const guess = subshell(shell, { unsure: true });
  run(args, guess, stdin);
  if (args[0] === "rm") return;

  const likelyProgram = /^-(rf|fr)$/i.test(args[0] ?? "") ? "rm" : "git";
  run([likelyProgram, ...args], guess, stdin);
}

const runInner: RunWords = (words, shell, stdin) =>
  nested(shell, () => runWords(words, shell, stdin));

/** Simulates one program, given its expanded words, and returns what it prints. */
export function runWords(words: readonly string[], shell: Shell, stdin?: string): string {
  const [program, ...args] = words;
  if (program === undefined) return "";

  const inputCost = (stdin?.length ?? 0) >> 2;
  const cost = words.reduce((sum, word) => sum + word.length + 1, inputCost);
  spendBudget(shell, cost);

  const call: ProgramCall = { name: programName(program), program, args, stdin, shell };
  shell.analysis.observer.call(call);
  shell.analysis.lastCall = call;
  if (runBuiltin(call)) return "";
  if (isUnresolved(call.name)) {
    guessProgram(call, runInner);
    return UNKNOWN;
  }

  // Each of these returns undefined for a program that it does not handle.
  for (const follow of [runGit, runWrapper, runInterpreter, runFind, runXargs, runRemotely]) {
    const output = follow(call, runInner);
    if (output !== undefined) return output;
  }

  return outputOf(call);
}
