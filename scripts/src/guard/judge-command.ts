import { CommandInspector } from "./inspect.ts";
import type { CommandJudgement } from "./judgement.ts";
import { withoutMarks } from "./marks.ts";
import { matchesSource } from "./rules/patterns.ts";
import { LimitReached } from "./shell/limits.ts";
import { powershellAsPosix } from "./shell/powershell.ts";
import { parseScript, plainWords } from "./shell/syntax.ts";
import { walkScript } from "./shell/walk.ts";
import type { GuardContext, GuardVerdict } from "./types.ts";
import { verdictOf } from "./verdict.ts";

const SIZE_LIMIT = 1024 * 1024;

function tooComplex(cause: string): GuardVerdict {
  const reason = `Wavegate rule too-complex: the command was not checked to its end, because ${cause}. Split it into smaller commands, and write long text with the file tools.`;
  return { decision: "ask", rule: "too-complex", reason };
}

/** Works out what a shell command would do, without running it, and applies the policy to that. */
export function judgeCommand(command: string, context: GuardContext): CommandJudgement {
  const { root, home, cwd, policy, dialect } = context;
  const observer = new CommandInspector(context);
  const { matches, steps, writes, transient, git, wavegate } = observer;
  const texts = new Map<string, string>();
  let plain: string[] | undefined;
  let limitCause: string | undefined;

  try {
    if (Buffer.byteLength(command) > SIZE_LIMIT) {
      throw new LimitReached("it is over the limit of 1 MB");
    }

    const text = withoutMarks(command);
    const source =
      dialect === "powershell" ? powershellAsPosix(text) : text.replaceAll("\r\n", "\n");
    const script = parseScript(source);
    walkScript(script, source, { root, home, cwd, observer, files: texts });
    observer.addSuspicions();
    if (source === command && dialect !== "powershell") plain = plainWords(source, script);

    for (const { id, patterns = [] } of policy.rules) {
      for (const subject of patterns) {
        if (matchesSource(subject, source)) matches.push({ rule: id, subject });
      }
    }
  } catch (cause) {
    if (!(cause instanceof LimitReached || cause instanceof RangeError)) throw cause;
    // A RangeError is a stack overflow.
    limitCause = cause instanceof LimitReached ? cause.message : "it nests too deeply";
  }

  const verdict = verdictOf(matches, context, {
    // Steps that were cut short prove nothing.
    steps: limitCause || context.runsLater ? [] : steps,
    source: command,
  });
  // A denial stands even if the analysis was cut short. Anything milder may have missed something.
  const final = limitCause && verdict.decision !== "deny" ? tooComplex(limitCause) : verdict;
  return { verdict: final, writes, transient, steps, texts, git, wavegate, plain };
}
