// Predicts what common programs print, as far as the output can name a file, contain a command or
// carry a download.
import { posix } from "node:path";
import {
  asGlob,
  DOWNLOADED,
  FILE_NAMES,
  GLOB_ANY_DEPTH,
  GLOB_ANY_NAME,
  isGlob,
  isUnresolved,
  UNKNOWN,
} from "../marks.ts";
import { locate } from "../paths.ts";
import { readOptions } from "./options.ts";
import { parameter } from "./parameters.ts";
import { knownText, rememberText } from "./redirects.ts";
import { type ProgramCall, spendBudget } from "./state.ts";

/** Commands that print where a package manager keeps its cache. */
const PRINTS_CACHE_DIR =
  /^(go env GO(MOD)?CACHE|npm (config )?get cache|(yarn|pip3?|uv) cache dir|brew --cache)$/;
/** Filters whose output is treated as equal to their input. */
const PASS_THROUGH = "sort uniq head tail tac tr envsubst gunzip zcat gzip".split(" ");

const lines = (texts: readonly string[]): string => texts.map((text) => `${text}\n`).join("");
const unescaped = (text: string): string => text.replace(/\\[n0]/g, "\n").replaceAll("\\t", "\t");

function echo(args: string[]): string {
  const start = args.findIndex((arg) => !/^-[neE]+$/.test(arg));
  const text = args.slice(start).join(" ");
  return `${start > 0 ? unescaped(text) : text}\n`;
}

function printf({ args, shell }: ProgramCall): string {
  const [format = "", ...values] = args[0] === "--" ? args.slice(1) : args;
  let output = "";
  let used = 0;

  do {
    spendBudget(shell, format.length);
    output += unescaped(format).replace(/%[-\d.]{0,8}[a-z]/g, () => values[used++] ?? "");
  } while (used > 0 && used < values.length);
  return output;
}

function mktemp({ args, shell }: ProgramCall): string {
  const options = readOptions(args, "-p --suffix");
  const template = options.operands[0];
  const inTemp = template === undefined || options.has("-t", "--tmpdir");
  const folder =
    options.values("-p", "--tmpdir")[0] ?? (inTemp ? parameter("TMPDIR", shell)?.[0] : undefined);
  const path = locate(locate(shell.cwd, folder ?? "."), template ?? "tmp.XXXXXXXXXX");
  shell.analysis.observer.makesTemp(path);

  return `${path}\n`;
}

function grep({ name, args, stdin }: ProgramCall): string {
  const options = readOptions(
    args,
    "-e --regexp -f -m -A -B -C -g --glob -t --type --include --exclude",
  );
  const patterns = options.values("-e", "--regexp");
  const [pattern = "", ...files] =
    patterns.length > 0 ? [patterns.join("|"), ...options.operands] : options.operands;
  if (options.has("-l", "-L", "--files-with-matches", "--files")) {
    const searches = name === "rg" || options.has("-r", "-R", "--recursive");
    return searches
      ? lines((files.length > 0 ? files : ["."]).map((path) => `${path}/${GLOB_ANY_DEPTH}`))
      : lines(files);
  }
  if (files.length > 0 || stdin === undefined) return UNKNOWN;

  const listing = stdin.trimEnd();
  if (
    options.has("-v") ||
    !listing.endsWith(GLOB_ANY_NAME) ||
    listing.includes("\n") ||
    listing.length > 500
  ) {
    return stdin;
  }

  // The input lists every file of a folder, so turn the grep pattern into globs in that folder.
  const names = pattern
    .split("|", 50)
    .map((choice) => choice.replace(/^\(?\\\./, "*.").replace(/[\\()^$/]/g, ""));
  return lines(names.map((wanted) => listing.slice(0, -GLOB_ANY_NAME.length) + asGlob(wanted)));
}

function ls(args: string[]): string {
  const { operands, has } = readOptions(args);
  return lines(
    (operands.length > 0 ? operands : [GLOB_ANY_NAME]).map((path) =>
      has("-d") || isGlob(path) ? path : FILE_NAMES,
    ),
  );
}

function cat({ args, stdin, shell }: ProgramCall): string {
  const { operands } = readOptions(args);
  const files = operands.length > 0 ? operands : ["-"];
  const texts = files.map((file) => (file === "-" ? stdin : knownText(file, shell)));
  return texts.map((text) => text ?? `${UNKNOWN}\n`).join("");
}

function tee({ args, stdin = UNKNOWN, shell }: ProgramCall): string {
  const { operands, has } = readOptions(args);
  for (const file of operands) rememberText(file, stdin, has("-a", "--append"), shell);
  return stdin;
}

function otherOutput({ name, args, stdin, shell }: ProgramCall): string {
  if (PRINTS_CACHE_DIR.test([name, ...args].join(" "))) {
    return `${shell.analysis.home}/.cache/${name}\n`;
  }
  if (PASS_THROUGH.includes(name)) return stdin ?? UNKNOWN;
  if (!["sed", "awk", "cut"].includes(name) || !stdin) return UNKNOWN;

  // An edited download is still a download, and an edited list of files still names files.
  if (stdin.includes(DOWNLOADED)) return DOWNLOADED;
  return isGlob(stdin) || stdin.includes(FILE_NAMES) ? `${FILE_NAMES}\n` : UNKNOWN;
}

export function outputOf(call: ProgramCall): string {
  const { name, args, stdin, shell } = call;
  switch (name) {
    case "echo":
      return echo(args);

    case "printf":
      return printf(call);

    case "pwd":
      return `${shell.cwd}\n`;

    case "mktemp":
      return mktemp(call);

    case "which":
      return lines(args.slice(0, 1));

    case "dirname":
      return lines(
        args.map((path) => (isUnresolved(posix.basename(path)) ? UNKNOWN : posix.dirname(path))),
      );

    case "basename":
      return `${posix.basename(args[0] ?? "", args[1])}\n`;

    case "realpath":
    case "readlink":
      return lines(readOptions(args).operands.map((path) => locate(shell.cwd, path)));

    case "curl":
    case "wget":
    case "http":
    case "fetch":
      return DOWNLOADED;

    case "gh":
    case "glab":
      return args[0] === "api" ? DOWNLOADED : UNKNOWN;

    case "ls":
      return ls(args);

    case "grep":
    case "egrep":
    case "rg":
      return grep(call);

    case "cat":
      return cat(call);

    case "tee":
      return tee(call);

    case "base64":
      return stdin && !isUnresolved(stdin) && readOptions(args).has("-d", "-D", "--decode")
        ? Buffer.from(stdin, "base64").toString()
        : (stdin ?? UNKNOWN);

    default:
      return otherOutput(call);
  }
}
