import picomatch from "picomatch";
import type { Secret } from "../../secrets/mask-secrets.ts";
import { findSecrets, maskSecrets } from "../../secrets/mask-secrets.ts";
import { clip } from "../../text/phrases.ts";
import type { GateRun, LineFinding } from "../types.ts";
import { addedLines } from "./added-lines.ts";
import { type ChangedText, listChangedFiles, readChangedFiles } from "./changed-files.ts";
import { findDebugArtifacts } from "./debug-artifacts.ts";

const ALLOW = "wavegate-allow";
const ALLOW_ALONE = new RegExp(`^\\W*${ALLOW}`);

export interface ScanRequest {
  root: string;
  /** Commits or trees. */
  from: string;
  to: string;
  /** Only these paths, where given. */
  files?: readonly string[] | undefined;
  /** Globs or folders that are passed over. */
  exclude: readonly string[];
}

type Scan = Pick<GateRun, "debugArtifacts" | "secrets">;

type Artifact = ReturnType<typeof findDebugArtifacts>[number];

/** A `console.log` that takes the place of another is the program's own message, reworded. */
function withoutRewordedLogs(found: Artifact[], { path, before, after }: ChangedText): Artifact[] {
  const isLog = ({ rule }: Artifact): boolean => rule === "console.log";
  const logs = found.filter(isLog);
  if (logs.length === 0) return found;

  const removed = findDebugArtifacts(path, before, addedLines(after, before)).filter(isLog);
  return logs.length > removed.length ? found : found.filter((artifact) => !isLog(artifact));
}

async function scanFile(file: ChangedText): Promise<Scan> {
  const { path, before, after } = file;
  const added = addedLines(before, after);
  const lines = after.split("\n");
  const isNotAllowed = ({ line }: { line: number }): boolean =>
    !lines[line - 1]?.includes(ALLOW) && !ALLOW_ALONE.test(lines[line - 2] ?? "");
  const artifacts = withoutRewordedLogs(
    findDebugArtifacts(path, after, added).filter(isNotAllowed),
    file,
  );

  // A private key spans lines, and its body may be replaced while its first line stays.
  const touchesAddedLine = ({ line, start, end }: Secret): boolean =>
    after
      .slice(start, end)
      .split("\n")
      .some((_, offset) => added.has(line + offset));
  const secrets = (await findSecrets(after, path))
    .filter(touchesAddedLine)
    .filter(isNotAllowed)
    .filter(({ line }, at, all) => all[at - 1]?.line !== line);

  const masked =
    artifacts.length + secrets.length > 0 ? (await maskSecrets(after)).split("\n") : [];

  const finding = ({ line, rule }: { line: number; rule: string }): LineFinding => ({
    file: path,
    line,
    snippet: clip(masked[line - 1]?.trim() ?? "", 200),
    rule,
  });

  return { debugArtifacts: artifacts.map(finding), secrets: secrets.map(finding) };
}

/** Debug artifacts and secrets in the lines that `to` has and `from` has not. */
export async function scanAddedLines({
  root,
  from,
  to,
  files,
  exclude,
}: ScanRequest): Promise<Scan> {
  const wanted = files && new Set(files);
  const globs = exclude.filter(Boolean).flatMap((glob) => [glob, `${glob.replace(/\/$/, "")}/**`]);
  const isExcluded = picomatch(globs, { dot: true });
  const changed = (await listChangedFiles(root, from, to)).filter(
    ({ path, oldId, newId }) =>
      newId && newId !== oldId && (wanted?.has(path) ?? true) && !isExcluded(path),
  );
  const scans: Scan[] = [];
  for await (const file of readChangedFiles(root, changed)) scans.push(await scanFile(file));

  return {
    debugArtifacts: scans.flatMap((scan) => scan.debugArtifacts),
    secrets: scans.flatMap((scan) => scan.secrets),
  };
}
