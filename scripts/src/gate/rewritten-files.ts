import { lstatSync } from "node:fs";
import { join } from "node:path";
import { changedPaths } from "../git/diff.ts";
import { fingerprint } from "../git/fingerprint.ts";
import { gitFields } from "../git/git.ts";
import { listSome } from "../text/phrases.ts";
import { inCi } from "./in-ci.ts";
import type { JobRun } from "./run-checks.ts";
import type { CheckResult } from "./types.ts";
import { inProject, type WorkingTree } from "./working-tree.ts";

/** File systems round their times, and a process may write just before it is seen to start. */
const SLACK_MS = 20;

export interface Drift {
  note: string;
  /** By check: the tracked files that it changed. */
  rewritten: Map<string, string[]>;
}

/**
 * The jobs that may have changed a file. One that is told to fix files runs alone, so the time
 * tells. Outside CI, any other change may be the user's own edit.
 */
function suspects(file: string, runs: readonly JobRun[]): JobRun[] {
  const time = lstatSync(file, { throwIfNoEntry: false })?.ctimeMs;
  const running = runs.filter(
    ({ startedAt, endedAt }) =>
      endedAt > 0 &&
      (time === undefined || (time >= startedAt - SLACK_MS && time <= endedAt + SLACK_MS)),
  );
  const fixers = running.filter(({ job }) => job.fixes);
  if (fixers.length > 0 || !inCi()) return fixers;

  // Writing files is what a build is for, and some projects commit them.
  if (running.some(({ job }) => job.check.kind === "other" && job.builds.length > 0)) return [];
  const linters = running.filter(({ job }) => job.check.kind === "lint");
  return linters.length > 0 ? linters : running;
}

/** What changed while the checks ran, if anything did. */
export async function findDrift(
  root: string,
  before: WorkingTree,
  runs: readonly JobRun[],
): Promise<Drift | undefined> {
  const after = await fingerprint(before.repo, before);
  if (after.content === before.content) return undefined;

  const paths = await changedPaths(before.repo, before.tree, after.tree);
  const unsettled = [...new Set([...before.unsettled, ...after.unsettled])];
  const which = listSome(paths.length > 0 ? paths : unsettled, 5);

  const rewritten = new Map<string, string[]>();
  const toProject = inProject(root, before);
  const tracked = new Set(await gitFields(before.repo, ["ls-files", "-z"]));
  for (const path of paths.filter((changed) => tracked.has(changed))) {
    for (const { result } of suspects(join(before.repo, path), runs)) {
      rewritten.set(result.name, [...(rewritten.get(result.name) ?? []), toProject(path)]);
    }
  }

  const note = `Files changed while the checks ran, so no receipt was kept: ${which}. If a check writes them, have git ignore them.`;
  return { note, rewritten };
}

/** In CI the repair is thrown away with the checkout, so the commit has not passed. */
export function withRewrites(result: CheckResult, files: string[] | undefined): CheckResult {
  if (!files) return result;

  const advice = inCi() ? " In CI that is a failure: run it yourself, and commit the changes." : "";
  const note = [result.note, `It rewrote ${listSome(files)}.${advice}`].filter(Boolean).join(" ");
  if (!inCi()) return { ...result, note };

  const message = "The check rewrote this file, so it does not pass as it is committed.";
  const diagnostics = files.map((file) => ({ file, line: null, test: null, message }));
  return { ...result, note, status: "fail", diagnostics: [...result.diagnostics, ...diagnostics] };
}
