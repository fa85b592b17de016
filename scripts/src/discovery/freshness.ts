import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { gitIfAny } from "../git/git.ts";
import { pluginPath, pluginVersion } from "../process/plugin.ts";
import { type DateLike, daysBetween } from "../text/days.ts";

export interface Freshness {
  /** `age_days` is null for a file that is missing. */
  ssot: { file: string; age_days: number | null; stale: boolean }[];
  plugin: { version: string; age_days: number; stale: boolean };
}

interface Options {
  ssotFiles: readonly string[] | null;
  ssotDays: number;
  pluginDays: number;
  now: DateLike;
}

async function lastCommitTime(root: string, paths: string[]): Promise<number | undefined> {
  const args = [
    "--literal-pathspecs",
    "log",
    "-1",
    "--no-show-signature",
    "--format=%ct",
    "--",
    ...paths,
  ];
  const seconds = await gitIfAny(root, args);

  return seconds ? Number(seconds) * 1000 : undefined;
}

/** A checkout resets file times, so the last commit counts unless the file has changed since. */
async function lastChange(root: string, file: string): Promise<number | undefined> {
  const path = resolve(root, file);
  if (!existsSync(path)) return undefined;

  const [committed, changed] = await Promise.all([
    lastCommitTime(root, [file]),
    gitIfAny(root, ["--literal-pathspecs", "status", "--porcelain", "--", file]),
  ]);
  return changed || committed === undefined ? statSync(path).mtimeMs : committed;
}

/**
 * When the plugin was last updated: its last commit if it is a git clone, or else when it was
 * installed, since the files of an npm package have no real modification times.
 */
async function pluginTime(): Promise<number> {
  const committed = existsSync(pluginPath(".git"))
    ? await lastCommitTime(pluginPath(), [])
    : undefined;
  return committed ?? statSync(pluginPath("package.json")).ctimeMs;
}

/** The age of the project's source-of-truth files and of the plugin. */
export async function readFreshness(
  root: string,
  { ssotFiles, ssotDays, pluginDays, now }: Options,
): Promise<Freshness> {
  const readSsot = async (file: string): Promise<Freshness["ssot"][number]> => {
    const changed = await lastChange(root, file);
    const age = changed === undefined ? null : daysBetween(changed, now);
    return { file, age_days: age, stale: age === null || age > ssotDays };
  };

  const [ssot, installed] = await Promise.all([
    Promise.all((ssotFiles ?? []).map(readSsot)),
    pluginTime(),
  ]);
  const age = daysBetween(installed, now);

  return { ssot, plugin: { version: pluginVersion(), age_days: age, stale: age > pluginDays } };
}
