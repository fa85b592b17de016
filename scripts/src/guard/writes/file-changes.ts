// Which files a program changes, read from its arguments.

import { isGlob, isUnresolved } from "../marks.ts";
import { isFolder, isSingleFile } from "../on-disk.ts";
import { lastName, locate } from "../paths.ts";
import { readGitCommand } from "../shell/git-command.ts";
import { readOptions } from "../shell/options.ts";
import { knownText } from "../shell/redirects.ts";
import type { ProgramCall } from "../shell/state.ts";
import { compressed, tarChanges, unzipped } from "./archives.ts";
import { changes, type FileChange } from "./change.ts";
import { backupSuffix, editedInPlace, patchedFiles } from "./edited-files.ts";
import { namedOutputs } from "./named-outputs.ts";

const COPY_VALUED: Record<string, string> = {
  install: "-t --target-directory -m --mode -o --owner -g --group",
  rsync: "-e --rsh -f --filter --exclude --include --exclude-from --files-from",
  scp: "-i -P -o -F -J",
};

/** cp, mv, ln and their kin: the last operand is the new name, or the folder that receives the others. */
function copies(
  name: string,
  args: string[],
  cwd: string,
  made: ReadonlySet<string>,
): FileChange[] {
  const options = readOptions(args, COPY_VALUED[name] ?? "-t --target-directory -S --suffix");
  if (name === "install" && options.has("-d")) return changes(options.operands, cwd, "mkdir");
  if (options.has("--dry-run") || (name === "rsync" && options.has("-n", "--list-only"))) return [];

  const [folder] = options.values("-t", "--target-directory");
  const operands =
    name === "ln" && options.operands.length === 1 ? [...options.operands, "."] : options.operands;
  const sources = folder ? operands : operands.slice(0, -1);
  const target = folder ?? operands.at(-1) ?? "";
  if ((name === "rsync" || name === "scp") && /^[^/]{2,}:/.test(target)) return [];

  const path = locate(cwd, target);
  const intoFolder =
    !options.has("-T", "--no-target-directory") &&
    (folder !== undefined ||
      sources.length > 1 ||
      /(^|\/)\.{0,2}$/.test(target) ||
      made.has(path) ||
      isFolder(path));

  const mirrors = name === "rsync" && args.some((arg) => arg.startsWith("--delete"));
  return sources.flatMap((source) => {
    const takesTrees = name === "mv" || options.has("-r", "-R", "-a", "--recursive", "--archive");
    const recursive =
      takesTrees &&
      (name === "mv" ? isFolder(locate(cwd, source)) : !isSingleFile(locate(cwd, source)));
    const leaf = lastName(name === "rsync" ? source : source.replace(/\/$/, ""));
    const copy = intoFolder || isGlob(leaf) ? `${target}/${leaf}` : target;

    return [
      ...changes(name === "mv" ? [source] : [], cwd, "move", recursive),
      ...changes(mirrors ? [copy] : [], cwd, "delete", recursive),
      ...changes([copy], cwd, "write", recursive),
    ];
  });
}

function clonedFolder(args: string[]): string {
  const [url = "", folder] = readOptions(
    args,
    "-b --branch --depth -o --origin -c --filter -j --reference",
  ).operands;
  return folder ?? lastName(url.replace(/(\.git)?\/?$/, ""));
}

function restored(args: string[], cwd: string): FileChange[] {
  const { has, operands } = readOptions(args, "-s --source");
  if (has("-S", "--staged") && !has("-W", "--worktree")) return [];
  return operands.flatMap((word) => changes([word], cwd, "write", isFolder(locate(cwd, word))));
}

function gitChanges(call: ProgramCall, made: ReadonlySet<string>): FileChange[] {
  const { subcommand, args, cwd } = readGitCommand(call);
  if (subcommand === "clone") return changes([clonedFolder(args)], cwd, "write", true);
  if (subcommand === "restore") return restored(args, cwd);
  if (
    subcommand === "archive" ||
    (subcommand === "diff" && args.some((arg) => arg.startsWith("--output")))
  ) {
    return changes(readOptions(args, "-o --output").values("-o", "--output"), cwd, "write");
  }
  if (!["rm", "mv", "apply"].includes(subcommand)) return [];

  const { has, operands } = readOptions(args, "-p");
  if (has("-n", "--dry-run", "--cached", "--check", "--stat", "--numstat")) return [];
  if (subcommand === "mv") return copies("mv", args, cwd, made);
  if (subcommand === "rm") return changes(operands, cwd, "move", has("-r"));

  return changes(
    patchedFiles(operands[0] ? knownText(operands[0], call.shell) : call.stdin, 1),
    cwd,
    "write",
  );
}

function editsAndOutputs(call: ProgramCall): FileChange[] {
  const { cwd } = call.shell;
  const edited = editedInPlace(call);
  const suffix = edited.length > 0 && backupSuffix(call);
  const backups = suffix && !edited.includes(suffix) ? edited.map((file) => file + suffix) : [];

  return [
    ...changes([...edited, ...namedOutputs(call)], cwd, "write"),
    ...changes(backups, cwd, "backup"),
  ];
}

/** `made` holds the folders that the same command has made before this call. */
export function fileChanges(call: ProgramCall, made: ReadonlySet<string>): FileChange[] {
  const { name, args } = call;
  const { cwd } = call.shell;
  const operands = (valued?: string): string[] => readOptions(args, valued).operands;

  switch (name) {
    case "git":
      return gitChanges(call, made);
    case "rm":
      return changes(operands(), cwd, "delete", readOptions(args).has("-r", "-R", "--recursive"));
    case "rimraf":
    case "del-cli":
      return changes(operands(), cwd, "delete", true);
    case "unlink":
    case "shred":
      return changes(operands("-n -s"), cwd, "delete");
    case "rmdir":
    case "trash":
      return changes(operands(), cwd, "move", name === "trash");
    case "mkdir":
      return changes(operands("-m --mode"), cwd, "mkdir");
    case "tee":
    case "sponge":
    case "touch":
    case "truncate":
      return changes(operands("-d --date -t -r --reference -s --size"), cwd, "write");
    case "chmod":
    case "chown":
    case "chgrp": {
      const files = args.filter((arg) => !/^(-[RvfchHLP]+$|--)/.test(arg)).slice(1);
      return changes(files, cwd, "mode", readOptions(args).has("-R", "--recursive"));
    }
    case "cp":
    case "mv":
    case "ln":
    case "install":
    case "rsync":
    case "scp":
      return copies(name, args, cwd, made);
    case "tar":
      return tarChanges(args, cwd);
    case "unzip":
      return unzipped(args, cwd);
    case "gzip":
    case "gunzip":
    case "bzip2":
    case "bunzip2":
    case "xz":
    case "unxz":
      return compressed(name, args, cwd);
    default:
      return isUnresolved(name) ? [] : editsAndOutputs(call);
  }
}
