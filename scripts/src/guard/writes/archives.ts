// What packing and unpacking change. The archive itself is never opened.

import { GLOB } from "../marks.ts";
import { isSingleFile } from "../on-disk.ts";
import { locate } from "../paths.ts";
import { readOptions } from "../shell/options.ts";
import { changes, type FileChange } from "./change.ts";

/** Without named members, some files in the folder. `*` would claim those that are there already. */
function unpacked(members: string[], folder: string): FileChange[] {
  if (members.length === 0) return changes([`${GLOB}…`], folder, "write");
  return members.flatMap((member) =>
    changes([member], folder, "write", !isSingleFile(locate(folder, member))),
  );
}

/** In `tar xfC a b` the values follow the letters, in their order. */
function withDashes([letters = "", ...rest]: string[]): string[] {
  if (!/^[a-z]{1,12}$/i.test(letters)) return [letters, ...rest];
  const options = [...letters].flatMap((letter) => [
    `-${letter}`,
    ...rest.splice(0, "fCTXI".includes(letter) ? 1 : 0),
  ]);
  return [...options, ...rest];
}

export function tarChanges(args: string[], cwd: string): FileChange[] {
  const valued = "-f --file -C --directory -T -X -I --exclude --strip-components --transform";
  const { has, values, operands } = readOptions(withDashes(args), valued);
  const archives = values("-f", "--file").filter((file) => file !== "-");
  if (has("-c", "--create", "-r", "--append", "-u", "--update")) {
    return changes(archives, cwd, "write");
  }
  if (!has("-x", "--extract") || has("-O", "--to-stdout")) return [];

  const renames = has("--strip-components", "--strip", "--transform");
  return unpacked(renames ? [] : operands, values("-C", "--directory").reduce(locate, cwd));
}

export function unzipped(args: string[], cwd: string): FileChange[] {
  const { has, values, operands } = readOptions(args, "-d -P");
  if (operands.length === 0 || has("-l", "-t", "-p", "-c", "-v", "-z", "-Z")) return [];
  return unpacked(has("-j", "-x") ? [] : operands.slice(1), locate(cwd, values("-d")[0] ?? "."));
}

/** gzip and its kin put the new file in the place of the old. */
export function compressed(name: string, args: string[], cwd: string): FileChange[] {
  const { has, operands } = readOptions(args, "-S -T");
  if (has("-c", "--stdout", "-t", "--test", "-l", "--list")) return [];

  const files = operands.filter((file) => file !== "-");
  const ending = name.includes("xz") ? ".xz" : name.startsWith("b") ? ".bz2" : ".gz";
  const expands = name.includes("un") || has("-d", "--decompress");
  const results = files.map((file) => (expands ? file.replace(/\.\w+$/, "") : file + ending));

  return [
    ...changes(has("-k", "--keep") ? [] : files, cwd, "move"),
    ...changes(results, cwd, "write"),
  ];
}
