import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { withoutGlobMarks } from "../marks.ts";
import { entryAt } from "../on-disk.ts";
import { isWithin, locate } from "../paths.ts";
import { readOptions } from "../shell/options.ts";
import { tarOptions } from "../writes/archives.ts";
import { type DirtyFile, mustHold } from "./repo.ts";
import type { Scene } from "./scene.ts";
import type { ChangeStep } from "./steps.ts";

const TIME_LIMIT_MS = 5000;

function listMembers(program: string, flag: string, archive: string): string[] {
  mustHold(entryAt(archive)?.isFile());
  const { status, stdout } = spawnSync(program, [flag, archive], {
    encoding: "utf8",
    timeout: TIME_LIMIT_MS,
    maxBuffer: 64 * 1024 * 1024,
  });
  mustHold(status === 0);
  return stdout.split("\n");
}

/** Tells which files in `folder` are replaced when `tar` or `unzip` unpacks an archive there. */
export function unpackedOver(
  { earlier }: Scene,
  { call, cwd }: ChangeStep,
  folder: string,
): (file: DirtyFile) => boolean {
  const args = (call?.args ?? []).map(withoutGlobMarks);
  const isTar = call?.name === "tar";
  const { values, operands } = isTar ? tarOptions(args) : readOptions(args, "-d -P");
  const [archive = "-"] = isTar ? values("-f", "--file") : operands;

  if (archive === "-") {
    // Of what may be piped in, only `git archive` is known: it holds the tracked files.
    const piped = earlier.lastGitCommand;
    mustHold(piped?.subcommand === "archive");
    const { has, operands: words } = readOptions(piped.args, "--format --prefix");
    const paths = words.slice(1).map((word) => join(folder, word));
    mustHold(!has("--prefix") && piped.cwd === folder);
    return ({ kind, path }) =>
      kind === "tracked" && (paths.length === 0 || paths.some((each) => isWithin(each, path)));
  }

  const stripped = Number(values("--strip-components")[0] ?? 0);
  const members = listMembers(isTar ? "tar" : "unzip", isTar ? "-tf" : "-Z1", locate(cwd, archive));
  const paths = new Set(members.map((name) => join(folder, ...name.split("/").slice(stripped))));
  return ({ path }) => paths.has(path);
}
