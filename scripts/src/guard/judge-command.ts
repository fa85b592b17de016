import { CommandInspector } from "./inspect.ts";
import { withoutMarks } from "./marks.ts";
import { matchesSource } from "./rules/patterns.ts";
import { LimitReached } from "./shell/limits.ts";
import { powershellAsPosix } from "./shell/powershell.ts";
import { parseScript, plainWords } from "./shell/syntax.ts";
import { walkScript } from "./shell/walk.ts";
import type { CommandJudgement, GuardContext, GuardVerdict } from "./types.ts";
import { verdictOf } from "./verdict.ts";

const SIZE_LIMIT = 1024 * 1024;

function pastLimit(cause: string): GuardVerdict {
  const reason = `Wavegate rule too-complex: the command was not checked to its end, because ${cause}. Split it into smaller commands, and write long text with the file tools.`;
  return { decision: "ask", rule: "too-complex", reason };
}

/** Finds what a shell command would do, without running it, and judges that. */
export function judgeCommand(command: string, context: GuardContext): CommandJudgement {
  const { root, home, cwd, policy, dialect } = context;
  const observer = new CommandInspector(context);
  const { findings, writes, fleeting, git, wavegate } = observer;
  let plain: string[] | undefined;
  let limit: string | undefined;

  try {
    if (Buffer.byteLength(command) > SIZE_LIMIT) {
      throw new LimitReached("it is over the limit of 1 MB");
    }

    const text = withoutMarks(command);
    const source =
      dialect === "powershell" ? powershellAsPosix(text) : text.replaceAll("\r\n", "\n");
    const script = parseScript(source);
    walkScript(script, source, { root, home, cwd, observer });
    if (source === command && dialect !== "powershell") plain = plainWords(source, script);

    for (const { id, patterns = [] } of policy.rules) {
      for (const subject of patterns) {
        if (matchesSource(subject, source)) findings.push({ rule: id, subject });
      }
    }
  } catch (cause) {
    if (!(cause instanceof LimitReached || cause instanceof RangeError)) throw cause;
    limit = cause instanceof LimitReached ? cause.message : "it nests too deeply";
  }

  const verdict = verdictOf(findings, context);
  const final = limit && verdict.decision !== "deny" ? pastLimit(limit) : verdict;
  return { verdict: final, writes, fleeting, git, wavegate, plain };
}
