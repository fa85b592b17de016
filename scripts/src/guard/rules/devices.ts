import { toPosixPath } from "../../text/slashes.ts";
import { locate } from "../paths.ts";
import { readOptions } from "../shell/options.ts";
import type { ProgramCall } from "../shell/state.ts";

const DISK_TOOLS = "mke2fs mkswap wipefs blkdiscard fdisk sfdisk cfdisk gdisk sgdisk parted".split(
  " ",
);

const isDiskTool = (name: string): boolean =>
  DISK_TOOLS.includes(name) || (name.includes("fs") && /^(mkfs(\..+)?|newfs\w*)$/.test(name));

/** Whether the path is a disk or a partition. An unresolved name under /dev counts as one. */
export function isDevice(path: string): boolean {
  if (!toPosixPath(path).startsWith("/dev/")) return false;
  return /^\/dev\/([shv]d[a-z]|xvd|nvme|mmcblk|r?disk|md|dm-|loop|mapper\/|root$|vg|[\ufdd0-\ufdd3])/.test(
    toPosixPath(path),
  );
}

/** Formats or partitions a disk. */
export function altersDevice({ name, args, shell }: ProgramCall): boolean {
  if (name === "diskutil") {
    return /^(erase|partition|zero|random|secureErase|reformat)/i.test(args[0] ?? "");
  }
  if (!isDiskTool(name)) return false;

  const { has, operands } = readOptions(args);
  if (name === "wipefs" && (!has("-a", "--all", "-o") || has("-n", "--no-act"))) return false;
  if (
    /disk|parted/.test(name) &&
    (has("-l", "--list", "-p", "--print", "--dump") || args.at(-1) === "print")
  ) {
    return false;
  }

  return operands.some((word) => isDevice(locate(shell.cwd, word)));
}
