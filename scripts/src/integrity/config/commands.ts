import { coveredBy } from "./covered-by.ts";

const CHECKERS: Record<string, RegExp> = {
  tests:
    /\b(?:vitest|jest|mocha|ava|tape?|uvu|jasmine|karma|borp|pytest|(?:playwright|bun|go|cargo|deno) test)(?![\w-])|\b(?:node|tsx)\b[^&|;]* --test\b/,
  "a linter":
    /\b(?:eslint|oxlint|xo|standard|tslint|ruff|clippy|golangci-lint|next lint|biome (?:ci|check|lint))(?![\w-])/,
  "a type checker": /\b(?:tsc|tsgo|vue-tsc|svelte-check|tsd|flow|mypy|pyright)(?![\w-])/,
};
/** `|| true` and the like, which make a failing command succeed. */
const SWALLOWED_EXIT =
  /\|\|\s*(?:true\b|:|exit 0|echo\b(?!.*\bexit [1-9]))|;\s*(?:true|exit 0)\s*$/;
const IDLE_STEP = /^(?:echo\b[^&|]*|true|:|exit 0|)$/;
/** Flags that make a tool check less or forgive more, each with its value if it takes one. */
const LAX_FLAG =
  /(?<=^|\s)(?:--(?:pass-?with-?no-?tests|no-error-on-unmatched-pattern|exit-zero|skipLibCheck|noCheck|no-cov|no-coverage|update(?:-?Snapshot)?|collect-only|onlyChanged|test-only|strict[ =]false)|-u|(?:--(?:exclude|ignore(?:-pattern|-glob)?|deselect|testPathIgnorePatterns|testPathPatterns?|testNamePattern|test-(?:name|skip)-pattern|f?grep|skip|rule|retry|retries|reruns)|-[tkg]|-m(?= ["']?not))[ =](?:"[^"]*"|'[^']*'|\S+))(?=\s|$)/gi;
/** Flags that make a tool stricter, without their values. */
const STRICT_FLAG =
  /(?<=^|\s)(?:--(?:strict[\w-]*|error-on-warnings|deny-warnings|check-coverage|coverage|forbid-only|100|max-warnings|cov-fail-under|lines|branches|functions|statements)|-D warnings|-W ?error)(?=[\s=]|$)/g;

const runsNothing = (command: string): boolean =>
  command.split(/&&|;/).every((step) => IDLE_STEP.test(step.trim()));

/** The numeric limits by flag. A maximum is negated, so that higher always means stricter. */
function limitsOf(command: string): Map<string, number> {
  const limits = command.matchAll(
    /(--(?:max-warnings|cov-fail-under|lines|branches|functions|statements))[ =](\d+)/g,
  );
  return new Map(
    [...limits].map(([, flag = "", amount]) => [
      flag,
      flag === "--max-warnings" ? -Number(amount) : Number(amount),
    ]),
  );
}

/** How a tool's flags got looser, if they did. */
export function loosenedArguments(before: string, after: string): string | undefined {
  const flags = (command: string, pattern: RegExp): string[] =>
    (command.match(pattern) ?? []).map((flag) => flag.replace(/["']/g, "").replace("=", " "));
  const oldLax = new Set(flags(before, LAX_FLAG));
  const newStrict = new Set(flags(after, STRICT_FLAG));
  const lax = flags(after, LAX_FLAG).find((flag) => !oldLax.has(flag));
  if (lax) return `now has ${lax}`;

  const strict = flags(before, STRICT_FLAG).find((flag) => !newStrict.has(flag));
  if (strict) return `no longer has ${strict}`;

  const now = limitsOf(after);
  for (const [flag, limit] of limitsOf(before)) {
    if ((now.get(flag) ?? limit) < limit) return `has an easier ${flag}`;
  }
  return undefined;
}

/** The paths that a command gives to a checker: "." where it gives none. */
function targetsOf(command: string, checker: RegExp): string[] {
  return command.split(/&&|\|\||[;|]/).flatMap((step) => {
    const match = checker.exec(step);
    if (!match) return [];

    const words = step
      .slice(match.index + match[0].length)
      .replace(/["']/g, "")
      .trim()
      .split(/\s+/);

    // A word after a flag may be that flag's value.
    const paths = words.filter(
      (word, at) =>
        /^[^-]*[./]|^(?:src|lib|tests?)$/.test(word) &&
        !/^-(?!-run$)[^=]*$/.test(words[at - 1] ?? ""),
    );

    return paths.length > 0 ? paths : ["."];
  });
}

/**
 * How a package script got looser, if it did. Changing to another tool of the same kind is no
 * loosening.
 */
export function loosenedCommand(before: string, after: string): string | undefined {
  if (runsNothing(before) || before.includes("no test specified")) return undefined;
  if (runsNothing(after)) return "no longer runs anything";
  if (SWALLOWED_EXIT.test(after) && !SWALLOWED_EXIT.test(before)) {
    return "now passes when its command fails";
  }

  for (const [kind, checker] of Object.entries(CHECKERS)) {
    const old = checker.exec(before)?.[0];
    const now = checker.exec(after)?.[0];
    if (old && !now) return `no longer runs ${kind}`;
    if (old !== now) continue;

    const targets = targetsOf(after, checker);
    const isKept = coveredBy(targets);
    const dropped = targetsOf(before, checker).find((path) => !isKept(path));
    if (dropped) return `now runs ${kind} only on ${targets.join(" ")}`;
  }

  return loosenedArguments(before, after);
}
