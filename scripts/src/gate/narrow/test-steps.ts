import { findProgram } from "../../process/find-program.ts";
import { type ShellStep, toolName } from "../command/steps.ts";
import { runnerIn } from "./runners.ts";

/** Builtins and tools that surround the tests in a command, but never run them. */
const NON_TEST_PROGRAM =
  /^(\.|:|\[|source|export|set|trap|exit|true|false|test|echo|printf|sleep|wait|break|cat|rm|rimraf|del|mv|cp|mkdir|touch|git|kill|tsc)$/;
/** Marks a step as set-up or clean-up, as in `npm run clean` or `docker compose down`. */
const NON_TEST_WORD =
  /clean|tear.?down|\b(down|stop|rm|remove|delete|purge|reset|report|upload|build|lint)\b/i;
/** Programs that may run tests although they are installed in a system folder. */
const INTERPRETER =
  /^((ba|da|z)?sh|env|node|np[mx]|pnpm|yarn|python[\d.]*|ruby|rake|perl|prove|php|java|make)$|test/;

/**
 * A program in /bin, /usr/bin or the like, such as `gzip` or `truncate`. There are too many to
 * list.
 */
function isSystemUtility({ program, cwd }: ShellStep): boolean {
  return (
    !INTERPRETER.test(toolName(program)) &&
    /^(\/usr)?\/s?bin\//.test(findProgram(program.value, cwd) ?? "")
  );
}

const mentions = (pattern: RegExp, { program, args }: ShellStep): boolean =>
  [program, ...args.slice(0, 2)].some(({ value }) => pattern.test(value));

/**
 * The steps of a command that run its tests, never one such as `rm` or `tee` that would harm the
 * files it is given. If no step's name shows that it runs tests, the last one that could is chosen.
 */
export function testSteps(steps: readonly ShellStep[]): { steps: ShellStep[]; isCertain: boolean } {
  const known = steps.length === 1 ? [...steps] : steps.filter(runnerIn);
  if (known.length > 0) return { steps: known, isCertain: known.length === 1 };

  // A step after a pipe only processes output.
  const candidates = steps.filter(
    ({ after, program }) => !/^\|&?$/.test(after) && !NON_TEST_PROGRAM.test(toolName(program)),
  );
  if (candidates.length === 1) return { steps: candidates, isCertain: true };

  const harmless = candidates.filter(
    (step) => !mentions(NON_TEST_WORD, step) && !isSystemUtility(step),
  );
  const likely = harmless.filter((step) => mentions(/test|spec/i, step));
  return { steps: likely.length > 0 ? likely : harmless.slice(-1), isCertain: likely.length === 1 };
}
