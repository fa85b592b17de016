import { DOWNLOADED, isUnresolved, UNKNOWN } from "../marks.ts";
import { lastName } from "../paths.ts";
import { runBuiltin } from "./builtins.ts";
import { runElsewhere } from "./elsewhere.ts";
import { runFind } from "./find.ts";
import { runGit } from "./git-command.ts";
import { runInterpreter } from "./interpreters.ts";
import { outputOf } from "./outputs.ts";
import { nested, type ProgramCall, type RunWords, type Shell, spend, subshell } from "./state.ts";
import { runWrapper } from "./wrappers.ts";
import { runXargs } from "./xargs.ts";

function programName(program: string): string {
  const name = lastName(program).toLowerCase();
  return name.includes(".") || name.includes("@")
    ? name.replace(/(?<=.)(\.(exe|cmd|bat)|@[\w.^~-]{1,40})$/, "")
    : name;
}

/** `$SUDO rm -rf src` and `$GIT reset --hard` are plain enough, whatever the variable holds. */
function guessProgram({ program, args, shell, stdin }: ProgramCall, run: RunWords): void {
  if (program.startsWith(DOWNLOADED)) shell.analysis.observer.runsDownload(shell);
  if (args.length === 0) return;
  const guess = subshell(shell, { unsure: true });
  run(args, guess, stdin);
  if (args[0] !== "rm") {
    run([/^-(rf|fr)$/i.test(args[0] ?? "") ? "rm" : "git", ...args], guess, stdin);
  }
}

const runInner: RunWords = (words, shell, stdin) =>
  nested(shell, () => runWords(words, shell, stdin));

/** Runs expanded words as a program. */
export function runWords(words: readonly string[], shell: Shell, stdin?: string): string {
  const [program, ...args] = words;
  if (program === undefined) return "";

  spend(
    shell,
    words.reduce((sum, word) => sum + word.length + 1, (stdin?.length ?? 0) >> 2),
  );

  const call: ProgramCall = { name: programName(program), program, args, stdin, shell };
  shell.analysis.observer.call(call);
  if (runBuiltin(call)) return "";
  if (isUnresolved(call.name)) {
    guessProgram(call, runInner);
    return UNKNOWN;
  }

  for (const follow of [runGit, runWrapper, runInterpreter, runFind, runXargs, runElsewhere]) {
    const output = follow(call, runInner);
    if (output !== undefined) return output;
  }

  return outputOf(call);
}
