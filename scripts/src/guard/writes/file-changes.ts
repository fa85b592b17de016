// Which files a program changes, read from its arguments.

import { isGlob, isUnresolved } from "../marks.ts";
import { isFolder, isSingleFile } from "../on-disk.ts";
import { lastName, locate } from "../paths.ts";
import { type GitCommand, readGitCommand } from "../shell/git-command.ts";
import { checkoutParts, gitOptions } from "../shell/git-options.ts";
import { readOptions } from "../shell/options.ts";
import { knownText } from "../shell/redirects.ts";
import type { ProgramCall } from "../shell/state.ts";
import { compressorChanges, tarChanges, unzipChanges } from "./archives.ts";
import { type FileChange, toFileChanges } from "./change.ts";
import { backupSuffix, editedInPlace, patchedFiles } from "./edited-files.ts";
import { namedOutputs } from "./named-outputs.ts";

const COPY_VALUED: Record<string, string> = {
  install: "-t --target-directory -m --mode -o --owner -g --group",
  rsync: "-e --rsh -f --filter --exclude --include --exclude-from --files-from",
  scp: "-i -P -o -F -J",
};

/**
 * For cp, mv, ln and similar programs, whose last operand is either the new name or the folder that
 * receives the other operands.
 */
function copyChanges(
  name: string,
  args: string[],
  cwd: string,
  madeFolders: ReadonlySet<string>,
): FileChange[] {
  const options = readOptions(args, COPY_VALUED[name] ?? "-t --target-directory -S --suffix");
  if (name === "install" && options.has("-d")) return toFileChanges(options.operands, cwd, "mkdir");
  if (options.has("--dry-run") || (name === "rsync" && options.has("-n", "--list-only"))) return [];

  const [folder] = options.values("-t", "--target-directory");
  const operands =
    name === "ln" && options.operands.length === 1 ? [...options.operands, "."] : options.operands;
  const sources = folder ? operands : operands.slice(0, -1);
  const target = folder ?? operands.at(-1) ?? "";
  // `host:path` is on another machine. A single letter before the colon is a Windows drive.
  if ((name === "rsync" || name === "scp") && /^[^/]{2,}:/.test(target)) return [];

  const path = locate(cwd, target);
  const intoFolder =
    !options.has("-T", "--no-target-directory") &&
    (folder !== undefined ||
      sources.length > 1 ||
      /(^|\/)\.{0,2}$/.test(target) ||
      madeFolders.has(path) ||
      isFolder(path));

  const mirrors = name === "rsync" && args.some((arg) => arg.startsWith("--delete"));
  const isRecursive = (source: string): boolean => {
    if (name === "mv") return isFolder(locate(cwd, source));
    const copiesFolders = options.has("-r", "-R", "-a", "--recursive", "--archive");
    return copiesFolders && !isSingleFile(locate(cwd, source));
  };

  return sources.flatMap((source) => {
    const recursive = isRecursive(source);
    // To rsync, a trailing slash means the folder's contents rather than the folder.
    const leaf = lastName(name === "rsync" ? source : source.replace(/\/$/, ""));
    const copy = intoFolder || isGlob(leaf) ? `${target}/${leaf}` : target;

    return [
      ...toFileChanges(name === "mv" ? [source] : [], cwd, "move", recursive),
      ...toFileChanges(mirrors ? [copy] : [], cwd, "delete", recursive),
      ...toFileChanges([copy], cwd, "write", recursive).map((change) => ({
        ...change,
        source: locate(cwd, source),
      })),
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

function restoreChanges(git: GitCommand): FileChange[] {
  const { subcommand, cwd } = git;
  const options = gitOptions(git);
  const { has, values, operands } = options;
  const staged = has("-S", "--staged");
  if (staged && !has("-W", "--worktree")) return [];

  const { revision = staged ? "HEAD" : "", paths } =
    subcommand === "checkout"
      ? checkoutParts(options, cwd)
      : { revision: values("-s", "--source")[0], paths: operands };
  return paths
    .flatMap((word) => toFileChanges([word], cwd, "write", isFolder(locate(cwd, word))))
    .map((change) => ({ ...change, restoresFrom: revision }));
}

function gitChanges(call: ProgramCall, madeFolders: ReadonlySet<string>): FileChange[] {
  const git = readGitCommand(call);
  const { subcommand, args, cwd } = git;
  if (subcommand === "clone") return toFileChanges([clonedFolder(args)], cwd, "write", true);
  if (subcommand === "restore" || subcommand === "checkout") return restoreChanges(git);
  if (
    subcommand === "archive" ||
    (subcommand === "diff" && args.some((arg) => arg.startsWith("--output")))
  ) {
    return toFileChanges(readOptions(args, "-o --output").values("-o", "--output"), cwd, "write");
  }
  if (!["rm", "mv", "apply"].includes(subcommand)) return [];

  const { has, operands } = readOptions(args, "-p");
  if (has("-n", "--dry-run", "--cached", "--check", "--stat", "--numstat")) return [];
  if (subcommand === "mv") return copyChanges("mv", args, cwd, madeFolders);
  if (subcommand === "rm") return toFileChanges(operands, cwd, "move", has("-r"));

  const diff = operands[0] ? knownText(operands[0], call.shell) : call.stdin;
  return toFileChanges(patchedFiles(diff, 1), cwd, "write");
}

function editsAndOutputs(call: ProgramCall): FileChange[] {
  const { cwd } = call.shell;
  const edited = editedInPlace(call);
  const suffix = edited.length > 0 ? backupSuffix(call) : undefined;
  const backups = suffix && !edited.includes(suffix) ? edited.map((file) => file + suffix) : [];

  return [
    ...toFileChanges([...edited, ...namedOutputs(call)], cwd, "write"),
    ...toFileChanges(backups, cwd, "backup"),
  ];
}

/** `madeFolders` holds the folders that earlier parts of the same command have created. */
export function fileChanges(call: ProgramCall, madeFolders: ReadonlySet<string>): FileChange[] {
  const { name, args } = call;
  const { cwd } = call.shell;
  const operands = (valued?: string): string[] => readOptions(args, valued).operands;

  switch (name) {
    case "git":
      return gitChanges(call, madeFolders);
    case "rm":
      return toFileChanges(
        operands(),
        cwd,
        "delete",
        readOptions(args).has("-r", "-R", "--recursive"),
      );
    case "rimraf":
    case "del-cli":
      return toFileChanges(operands(), cwd, "delete", true);
    case "unlink":
    case "shred":
      return toFileChanges(operands("-n -s"), cwd, "delete");
    case "rmdir":
    case "trash":
      return toFileChanges(operands(), cwd, "move", name === "trash");
    case "mkdir":
      return toFileChanges(operands("-m --mode"), cwd, "mkdir");
    case "tee":
    case "sponge":
    case "touch":
    case "truncate":
      return toFileChanges(operands("-d --date -t -r --reference -s --size"), cwd, "write");
    case "chmod":
    case "chown":
    case "chgrp": {
      // A mode such as `-x` looks like an option, so only known options are dropped. The first word
      // left is the mode or the owner.
      const files = args.filter((arg) => !/^(-[RvfchHLP]+$|--)/.test(arg)).slice(1);
      return toFileChanges(files, cwd, "mode", readOptions(args).has("-R", "--recursive"));
    }
    case "cp":
    case "mv":
    case "ln":
    case "install":
    case "rsync":
    case "scp":
      return copyChanges(name, args, cwd, madeFolders);
    case "tar":
      return tarChanges(args, cwd);
    case "unzip":
      return unzipChanges(args, cwd);
    case "gzip":
    case "gunzip":
    case "bzip2":
    case "bunzip2":
    case "xz":
    case "unxz":
      return compressorChanges(name, args, cwd);
    default:
      return isUnresolved(name) ? [] : editsAndOutputs(call);
  }
}
