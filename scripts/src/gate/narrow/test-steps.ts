import { findProgram } from "../../process/find-program.ts";
import { type ShellStep, toolName } from "../command/steps.ts";
import { runnerIn } from "./runners.ts";

const CHORE =
  /^(\.|:|\[|source|export|set|trap|exit|true|false|test|echo|printf|sleep|wait|break|cat|rm|rimraf|del|mv|cp|mkdir|touch|git|kill|tsc)$/;
const HOUSEKEEPING =
  /clean|tear.?down|\b(down|stop|rm|remove|delete|purge|reset|report|upload|build|lint)\b/i;
const INTERPRETER =
  /^((ba|da|z)?sh|env|node|np[mx]|pnpm|yarn|python[\d.]*|ruby|rake|perl|prove|php|java|make)$|test/;

/** Such as `gzip` or `truncate`, which no list could hold in full. */
function isSystemUtility({ program, cwd }: ShellStep): boolean {
  return (
    !INTERPRETER.test(toolName(program)) &&
    /^(\/usr)?\/s?bin\//.test(findProgram(program.value, cwd) ?? "")
  );
}

const mentions = (pattern: RegExp, { program, args }: ShellStep): boolean =>
  [program, ...args.slice(0, 2)].some(({ value }) => pattern.test(value));

/**
 * The steps of a command that run its tests, never one such as `rm` or `tee` that would harm the files it is given.
 * Where no name gives it away, that is the last step that could.
 */
export function testSteps(steps: readonly ShellStep[]): { steps: ShellStep[]; isCertain: boolean } {
  const known = steps.length === 1 ? [...steps] : steps.filter(runnerIn);
  if (known.length > 0) return { steps: known, isCertain: known.length === 1 };

  const candidates = steps.filter(
    ({ after, program }) => !/^\|&?$/.test(after) && !CHORE.test(toolName(program)),
  );
  if (candidates.length === 1) return { steps: candidates, isCertain: true };

  const harmless = candidates.filter(
    (step) => !mentions(HOUSEKEEPING, step) && !isSystemUtility(step),
  );
  const likely = harmless.filter((step) => mentions(/test|spec/i, step));
  return { steps: likely.length > 0 ? likely : harmless.slice(-1), isCertain: likely.length === 1 };
}
