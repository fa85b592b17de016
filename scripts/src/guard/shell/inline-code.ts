// Python and JavaScript given on the command line are not parsed. Regular expressions find only the
// simplest calls: those that delete, write or run something named by a string literal, or by a
// variable that was set to a literal.
import type { ProgramCall, RunWords } from "./state.ts";

/** A cheap first test: code without any of these words is not searched further. */
const SIGN_OF_EFFECT = /rmtree|rmSync|system\(|exec|subprocess|open\(|write|append/;
/** This and `SCRIPT_TEXT` match the strings and comments of Python and JavaScript. */
const PYTHON_TEXT =
  /""".*?(?:"""|$)|'''.*?(?:'''|$)|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|#[^\n]*/gs;
const SCRIPT_TEXT =
  /"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|`(?:\\.|[^`\\])*`?|\/\/[^\n]*|\/\*.*?(?:\*\/|$)/gs;

/**
 * Matches an assignment or a call in masked code, where each string literal has been replaced by
 * `#` and its index.
 */
const EFFECT = new RegExp(
  [
    String.raw`\b(?<variable>\w{1,60}) ?= ?(?:(?:pathlib\.)?Path\()?(?<value>#\d+(?=\)? ?[;\n]))?`,
    String.raw`\bfor (?<loopVariable>\w{1,60})`,
    String.raw`\b(?:rmtree\((?<tree>#?\w+)[,)]|rmSync\((?<nodeTree>#?\w+), ?\{[^}]{0,60}recursive)`,
    String.raw`\b(?:os\.system|execSync|subprocess\.\w+)\((?:(?<source>#\d+)[,)]|\[(?<words>[#\d, ]{1,500})\])`,
    String.raw`\bopen\((?<opened>#?\w+), ?(?:mode=)?(?<mode>#\d+)`,
    String.raw`\b(?:write|append)FileSync\((?<written>#?\w+),`,
    String.raw`(?:\bPath\((?<path>#?\w+)\)|(?<![.\w])(?<pathVariable>\w{1,60}))\.write_(?:text|bytes)\(`,
  ].join("|"),
  "g",
);

export function runInlineCode(code: string, { name, shell }: ProgramCall, run: RunWords): void {
  // After a `chdir`, relative paths could lead anywhere.
  if (!SIGN_OF_EFFECT.test(code) || code.includes("chdir(")) return;

  const strings: string[] = [];
  const masked = code.replace(name.startsWith("py") ? PYTHON_TEXT : SCRIPT_TEXT, (text) => {
    if (/^[#/]/.test(text)) return "";
    if (text.includes("${")) return "unknown";

    strings.push(text.replace(/^["'`]{1,3}|["'`]{1,3}$/g, ""));
    return `#${strings.length - 1}`;
  });

  const variables = new Map<string, string | undefined>();
  const textOf = (token = ""): string | undefined =>
    token.startsWith("#") ? strings[Number(token.slice(1))] : variables.get(token);

  for (const { groups = {} } of masked.matchAll(EFFECT)) {
    const assigned = groups.variable ?? groups.loopVariable;
    if (assigned) variables.set(assigned, textOf(groups.value));
    const tree = textOf(groups.tree ?? groups.nodeTree);
    if (tree) run(["rm", "-r", "--", tree], shell);

    const opened = /^[wax]/.test(textOf(groups.mode) ?? "") ? groups.opened : undefined;
    const file = textOf(opened ?? groups.written ?? groups.path ?? groups.pathVariable);
    // Such code mostly writes back what it has read, as `sponge` does.
    if (file) run(["sponge", "--", file], shell);
    if (groups.source) run(["sh", "-c", textOf(groups.source) ?? ""], shell);

    if (groups.words) {
      const words = groups.words.split(",").map((token) => textOf(token.trim()));
      run(
        words.filter((word) => word !== undefined),
        shell,
      );
    }
  }
}
