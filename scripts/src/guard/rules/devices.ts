import { locate, slashed } from "../paths.ts";
import { readOptions } from "../shell/options.ts";
import type { Call } from "../shell/state.ts";

export function isDevice(path: string): boolean {
  return /^\/dev\/([shv]d[a-z]|xvd|nvme|mmcblk|r?disk|md|dm-|loop|mapper\/|root$|vg|[\ufdd0-\ufdd3])/.test(
    slashed(path),
  );
}

/** Formats or partitions a disk. */
export function altersDevice({ name, args, shell }: Call): boolean {
  if (name === "diskutil") return /^(erase|partition|zero|random|secureErase|reformat)/i.test(args[0] ?? "");
  if (!/^(mkfs(\..+)?|mke2fs|mkswap|newfs\w*|wipefs|blkdiscard|[sc]?fdisk|s?gdisk|parted)$/.test(name)) return false;
  const { has, operands } = readOptions(args);
  if (name === "wipefs" && (!has("-a", "--all", "-o") || has("-n", "--no-act"))) return false;
  if (/disk|parted/.test(name) && (has("-l", "--list", "-p", "--print", "--dump") || args.at(-1) === "print"))
    return false;
  return operands.some((word) => isDevice(locate(shell.cwd, word)));
}
