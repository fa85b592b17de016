import { listSome } from "../text/phrases.ts";
import { pathBelow } from "./paths.ts";
import type { Loss } from "./types.ts";

/** The sum of several losses. One that is unknown makes the sum incomplete. */
export function sumOfLosses(losses: readonly (Loss | undefined)[]): Loss | undefined {
  const known = losses.filter((loss) => loss !== undefined);
  if (known.length === 0) return undefined;

  return {
    files: [...new Set(known.flatMap(({ files }) => files))],
    ignored: [...new Set(known.flatMap(({ ignored }) => ignored))],
    commits: known.flatMap(({ commits }) => commits),
    isComplete: losses.every((loss) => loss?.isComplete),
  };
}

export function describeLoss({ files, commits }: Loss, root: string): string {
  const names = files.map((file) => pathBelow(root, file) ?? file);
  const parts = [
    ...(names.length > 0 ? [`what is uncommitted in ${listSome(names, 8)}`] : []),
    ...commits.map(({ what }) => what),
  ];
  return `This would lose ${listSome(parts)}.`;
}
