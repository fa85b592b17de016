import { asGlob, FILE_NAMES, GLOB_ANY_DEPTH, GLOB_ANY_NAME, UNKNOWN } from "../marks.ts";
import { isWithin, locate } from "../paths.ts";
import { readLeadingOptions, readOptions } from "./options.ts";
import { type ProgramCall, type RunWords, subshell } from "./state.ts";

export interface GitCommand {
  subcommand: string;
  args: string[];
  cwd: string;
  /** The `key=value` of each `-c`. */
  settings: string[];
}

export function readGitCommand({ args, shell }: ProgramCall): GitCommand {
  const options = readLeadingOptions(args, "-C -c --git-dir --work-tree --namespace --config-env");
  const [subcommand = "", ...rest] = options.has("--help", "--version")
    ? ["help"]
    : options.operands;

  return {
    subcommand,
    args: rest,
    cwd: options.values("-C").reduce(locate, shell.cwd),
    settings: options.values("-c"),
  };
}

/** Simulates the commands that git itself runs, and predicts the output of a few subcommands. */
export function runGit(call: ProgramCall, run: RunWords): string | undefined {
  if (call.name !== "git") return undefined;

  const { subcommand, args, cwd, settings } = readGitCommand(call);
  const shell = subshell(call.shell, { cwd });
  const { runSource, root } = shell.analysis;
  const aliasKey = `alias.${subcommand}=`;
  const alias = settings.find((setting) => setting.startsWith(aliasKey))?.slice(aliasKey.length);
  if (alias) {
    const command = alias.startsWith("!") ? alias.slice(1) : `git ${alias}`;
    return runSource([command, ...args].join(" "), shell);
  }

  switch (subcommand) {
    case "submodule": {
      const start = args.indexOf("foreach");
      return start < 0
        ? UNKNOWN
        : runSource(readLeadingOptions(args.slice(start + 1)).operands.join(" "), shell);
    }
    case "rebase":
      for (const source of readOptions(args, "-x --exec").values("-x", "--exec")) {
        runSource(source, shell);
      }
      return UNKNOWN;
    case "bisect":
      return args[0] === "run" ? run(args.slice(1), shell) : UNKNOWN;
    case "rev-parse":
      return args.includes("--show-toplevel") && isWithin(root, cwd) ? `${root}\n` : UNKNOWN;
    case "ls-files": {
      const { operands } = readOptions(args, "-x --exclude -X");
      const found = operands.map((path) =>
        path.includes("*") ? `${GLOB_ANY_DEPTH}/${asGlob(path)}` : `${path}/${GLOB_ANY_DEPTH}`,
      );
      return `${found.join("\n") || `${GLOB_ANY_DEPTH}/${GLOB_ANY_NAME}`}\n`;
    }
    default:
      return ["diff", "status", "grep", "ls-tree", "diff-tree", "clean"].includes(subcommand)
        ? `${FILE_NAMES}\n`
        : UNKNOWN;
  }
}
