// The files that archivers and compressors change. The archive itself is never opened.

import { GLOB } from "../marks.ts";
import { isSingleFile } from "../on-disk.ts";
import { locate } from "../paths.ts";
import { type Options, readOptions } from "../shell/options.ts";
import { type FileChange, toFileChanges } from "./change.ts";

/**
 * If no members are named, the result is a placeholder for "some files in the folder". A `*` would
 * also match the files that are already there.
 */
function extractionChanges(members: string[], folder: string): FileChange[] {
  if (members.length === 0) return toFileChanges([`${GLOB}…`], folder, "write");
  return members.flatMap((member) =>
    toFileChanges([member], folder, "write", !isSingleFile(locate(folder, member))),
  );
}

/** Rewrites old-style options: `tar xfC a b` becomes `tar -x -f a -C b`. */
function withDashes([letters = "", ...rest]: string[]): string[] {
  if (!/^[a-z]{1,12}$/i.test(letters)) return [letters, ...rest];

  const options: string[] = [];
  for (const letter of letters) {
    options.push(`-${letter}`);
    if ("fCTXI".includes(letter)) options.push(...rest.splice(0, 1));
  }
  return [...options, ...rest];
}

export function tarOptions(args: string[]): Options {
  const valued = "-f --file -C --directory -T -X -I --exclude --strip-components --transform";
  return readOptions(withDashes(args), valued);
}

export function tarChanges(args: string[], cwd: string): FileChange[] {
  const { has, values, operands } = tarOptions(args);
  const archives = values("-f", "--file").filter((file) => file !== "-");
  if (has("-c", "--create", "-r", "--append", "-u", "--update")) {
    return toFileChanges(archives, cwd, "write");
  }
  if (!has("-x", "--extract") || has("-O", "--to-stdout")) return [];

  const renames = has("--strip-components", "--strip", "--transform");
  return extractionChanges(
    renames ? [] : operands,
    values("-C", "--directory").reduce(locate, cwd),
  );
}

export function unzipChanges(args: string[], cwd: string): FileChange[] {
  const { has, values, operands } = readOptions(args, "-d -P");
  if (operands.length === 0 || has("-l", "-t", "-p", "-c", "-v", "-z", "-Z")) return [];
  return extractionChanges(
    has("-j", "-x") ? [] : operands.slice(1),
    locate(cwd, values("-d")[0] ?? "."),
  );
}

function compressedExtension(program: string): string {
  if (program.includes("xz")) return ".xz";
  return program.startsWith("b") ? ".bz2" : ".gz";
}

/** gzip, bzip2 and xz replace each file with its compressed or expanded form. */
export function compressorChanges(name: string, args: string[], cwd: string): FileChange[] {
  const { has, operands } = readOptions(args, "-S -T");
  if (has("-c", "--stdout", "-t", "--test", "-l", "--list")) return [];

  const files = operands.filter((file) => file !== "-");
  const extension = compressedExtension(name);
  const expands = name.includes("un") || has("-d", "--decompress");
  const results = files.map((file) => (expands ? file.replace(/\.\w+$/, "") : file + extension));

  return [
    ...toFileChanges(has("-k", "--keep") ? [] : files, cwd, "move"),
    ...toFileChanges(results, cwd, "write"),
  ];
}
