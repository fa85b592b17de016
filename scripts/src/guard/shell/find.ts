import { asGlob, GLOB_ANY_DEPTH, GLOB_ANY_NAME } from "../marks.ts";
import { readOptions } from "./options.ts";
import { type ProgramCall, type RunWords, spend, subshell } from "./state.ts";
import { substituted } from "./xargs.ts";

/** What one way through a `find` expression has asked of a file. */
interface Match {
  name?: string;
  /** From `-path`: the folders that it lies in. */
  folders?: string;
  empty?: boolean;
}

interface Group {
  /** The matches on entry, to which `-o` returns. */
  entry: Match[];
  finished: Match[];
  negated: boolean;
}

const VALUED_TEST =
  /^-(i?(l?name|path|wholename|regex)|regextype|x?type|[acm](time|min)|[ac]?newer\w*|size|user|group|perm|links|m(in|ax)depth|printf)$/;

/** The names that a regular expression such as `.*\.(pyc|pyo)$` asks for; any name where it is more than that. */
function regexNames(regex: string): string[] {
  const [, endings] = /^\^?\.\*\\\.\\?\(?([\w[\]|\\]{1,100}?)\\?\)?\$?$/.exec(regex) ?? [];
  return endings?.split(/\\?\|/).map((ending) => `*.${ending}`) ?? ["*"];
}

function narrowed(match: Match, test: string, value: string): Match[] {
  if (/^-i?(name|regex)$/.test(test) && match.name === undefined) {
    return (test.endsWith("name") ? [value] : regexNames(value)).map((name) => ({
      ...match,
      name: asGlob(name),
    }));
  }
  if (/^-i?(path|wholename)$/.test(test)) {
    return [{ ...match, folders: asGlob(value.replace(/^(\.|\*)\//, "")) }];
  }

  return [test === "-empty" ? { ...match, empty: true } : match];
}

function runFindExpression(call: ProgramCall, run: RunWords): string {
  const { shell } = call;
  const args = call.args.filter((arg, at) => at > 1 || !/^-[HLPE]$/.test(arg));
  const firstTest = args.findIndex((arg) => /^(-.|[(!]$)/.test(arg));
  const starts =
    firstTest === 0 || args.length === 0
      ? ["."]
      : args.slice(0, firstTest < 0 ? undefined : firstTest);
  const depth = args.includes("-maxdepth") ? args[args.indexOf("-maxdepth") + 1] : undefined;

  const paths = (matches: Match[]): string[] => {
    spend(shell, 20 * matches.length * starts.length);
    return matches.flatMap(({ name, folders }) => {
      const steps =
        depth === "0"
          ? []
          : [depth !== "1" && GLOB_ANY_DEPTH, folders, name ?? (!folders && GLOB_ANY_NAME)];
      return starts.map((start) => [start, ...steps].filter(Boolean).join("/"));
    });
  };

  const groups: Group[] = [];
  let group: Group = { entry: [{}], finished: [], negated: false };
  let matches = group.entry;
  let negated = false;
  let output: string | undefined;

  for (let at = firstTest < 0 ? args.length : firstTest; at < args.length; at++) {
    const word = args[at] ?? "";
    spend(shell, matches.length + group.finished.length);
    if (word === "(") {
      groups.push(group);
      group = { entry: matches, finished: [], negated };
    } else if (word === ")") {
      matches = group.negated ? group.entry : group.finished.concat(matches);
      group = groups.pop() ?? group;
    } else if (word === "-o" || word === "-or") {
      group.finished = group.finished.concat(matches);
      matches = group.entry;
    } else if (word === "-delete") {
      output ??= "";
      run(["rm", "-r", "--", ...paths(matches.filter((match) => !match.empty))], shell);
    } else if (/^-(exec|ok)(dir)?$/.test(word)) {
      const command: string[] = [];
      while (++at < args.length && args[at] !== ";" && args[at] !== "+") {
        command.push(args[at] ?? "");
      }

      const found = paths(matches.filter((match) => !match.empty));
      const together = args[at] === "+" && command.at(-1) === "{}";
      const commands = together
        ? [[...command.slice(0, -1), ...found]]
        : found.map((path) => substituted(command, "{}", path, call));
      output = (output ?? "") + commands.map((words) => run(words, subshell(shell))).join("");
    } else {
      const value = VALUED_TEST.test(word) ? (args[++at] ?? "") : "";
      if (word.startsWith("-print")) output = `${output ?? ""}${paths(matches).join("\n")}\n`;
      else if (!negated) matches = matches.flatMap((match) => narrowed(match, word, value));
    }

    negated = word === "!" || word === "-not";
  }

  return (
    output ??
    `${paths(group.finished.concat(matches).filter((match) => !match.empty)).join("\n")}\n`
  );
}

function runFd(call: ProgramCall, run: RunWords): string {
  const exec = call.args.findIndex((arg) => /^(-[xX]|--exec(-batch)?)$/.test(arg));
  const options = readOptions(
    call.args.slice(0, exec < 0 ? undefined : exec),
    "-e --extension -t --type -E --exclude -d",
  );
  const [pattern = "", folder = "."] = options.operands;
  const extension = options.values("-e", "--extension")[0];
  const name = extension
    ? `*.${extension}`
    : pattern.replace(/^\\\./, "*.").replace(/[\\^$]|^\.$/g, "") || "*";
  const path = `${folder}/${GLOB_ANY_DEPTH}/${asGlob(name)}`;
  if (exec < 0) return `${path}\n`;

  const command = call.args.slice(exec + 1);
  return run(
    command.includes("{}") ? substituted(command, "{}", path, call) : [...command, path],
    call.shell,
  );
}

/** Follows `find` and `fd`. What they find is a glob: the folder that they start in, and the name that they seek. */
export function runFind(call: ProgramCall, run: RunWords): string | undefined {
  if (call.name === "find" || call.name === "gfind") return runFindExpression(call, run);
  return call.name === "fd" || call.name === "fdfind" ? runFd(call, run) : undefined;
}
