import { asGlob, GLOB_ANY_DEPTH, GLOB_ANY_NAME } from "../marks.ts";
import { readOptions } from "./options.ts";
import { type ProgramCall, type RunWords, spendBudget, subshell } from "./state.ts";
import { fillPlaceholder } from "./xargs.ts";

/** The conditions on a file along one branch of a `find` expression. */
interface Match {
  name?: string;
  /** From `-path`: the folders that the file is in. */
  folders?: string;
  /** From `-empty`. Deleting such files loses nothing. */
  empty?: boolean;
}

/** A parenthesised part of the expression, or the whole of it. */
interface Group {
  /** The matches at the start of the group. Each `-o` starts again from these. */
  entry: Match[];
  /** The matches of the alternatives before the last `-o`. */
  finished: Match[];
  negated: boolean;
}

const VALUED_TEST =
  /^-(i?(l?name|path|wholename|regex)|regextype|x?type|[acm](time|min)|[ac]?newer\w*|size|user|group|perm|links|m(in|ax)depth|printf)$/;

/** Turns a simple regex such as `.*\.(pyc|pyo)$` into globs. Any other regex becomes `*`. */
function regexNames(regex: string): string[] {
  const [, endings] = /^\^?\.\*\\\.\\?\(?([\w[\]|\\]{1,100}?)\\?\)?\$?$/.exec(regex) ?? [];
  return endings?.split(/\\?\|/).map((ending) => `*.${ending}`) ?? ["*"];
}

function applyTest(match: Match, test: string, value: string): Match[] {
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

const nonEmpty = (matches: Match[]): Match[] => matches.filter((match) => !match.empty);

/** The segments of a match's glob, below the folder that the search starts in. */
function globSegments({ name, folders }: Match, maxDepth: string | undefined): string[] {
  if (maxDepth === "0") return [];

  const segments = maxDepth === "1" ? [] : [GLOB_ANY_DEPTH];
  if (folders) segments.push(folders);
  if (name !== undefined) segments.push(name);
  else if (!folders) segments.push(GLOB_ANY_NAME);
  return segments;
}

/** Simulates `-exec`. If it ends in `{} +`, one command gets all the paths. */
function runExec(
  command: string[],
  terminator: string | undefined,
  paths: string[],
  call: ProgramCall,
  run: RunWords,
): string {
  const isBatch = terminator === "+" && command.at(-1) === "{}";
  const commands = isBatch
    ? [[...command.slice(0, -1), ...paths]]
    : paths.map((path) => fillPlaceholder(command, "{}", path, call));
  return commands.map((words) => run(words, subshell(call.shell))).join("");
}

function runFindExpression(call: ProgramCall, run: RunWords): string {
  const { shell } = call;
  const args = call.args.filter((arg, at) => at > 1 || !/^-[HLPE]$/.test(arg));
  const firstTest = args.findIndex((arg) => /^(-.|[(!]$)/.test(arg));
  const expressionAt = firstTest < 0 ? args.length : firstTest;
  const starts = expressionAt === 0 ? ["."] : args.slice(0, expressionAt);
  const maxDepth = args.includes("-maxdepth") ? args[args.indexOf("-maxdepth") + 1] : undefined;

  const globsFor = (matches: Match[]): string[] => {
    spendBudget(shell, 20 * matches.length * starts.length);
    return matches.flatMap((match) => {
      const segments = globSegments(match, maxDepth);
      return starts.map((start) => [start, ...segments].filter(Boolean).join("/"));
    });
  };

  const groups: Group[] = [];
  let group: Group = { entry: [{}], finished: [], negated: false };
  let matches = group.entry;
  let negated = false;
  let output: string | undefined;

  for (let at = expressionAt; at < args.length; at++) {
    const word = args[at] ?? "";
    spendBudget(shell, matches.length + group.finished.length);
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
      run(["rm", "-r", "--", ...globsFor(nonEmpty(matches))], shell);
    } else if (/^-(exec|ok)(dir)?$/.test(word)) {
      const command: string[] = [];
      while (++at < args.length && args[at] !== ";" && args[at] !== "+") {
        command.push(args[at] ?? "");
      }

      output = (output ?? "") + runExec(command, args[at], globsFor(nonEmpty(matches)), call, run);
    } else {
      const value = VALUED_TEST.test(word) ? (args[++at] ?? "") : "";
      if (word.startsWith("-print")) output = `${output ?? ""}${globsFor(matches).join("\n")}\n`;
      else if (!negated) matches = matches.flatMap((match) => applyTest(match, word, value));
    }

    negated = word === "!" || word === "-not";
  }

  if (output !== undefined) return output;

  // With no action in the expression, `find` prints what it matches.
  const found = globsFor(nonEmpty(group.finished.concat(matches)));
  return `${found.join("\n")}\n`;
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
    command.includes("{}") ? fillPlaceholder(command, "{}", path, call) : [...command, path],
    call.shell,
  );
}

/**
 * Simulates `find` and `fd` without searching the disk. Their results are represented as globs,
 * built from the starting folder and the name that is searched for.
 */
export function runFind(call: ProgramCall, run: RunWords): string | undefined {
  if (call.name === "find" || call.name === "gfind") return runFindExpression(call, run);
  return call.name === "fd" || call.name === "fdfind" ? runFd(call, run) : undefined;
}
