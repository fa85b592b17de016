// The stages after the first. Each is safe to do again after a kill.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { prerelease } from "semver";
import { loadConfig } from "../config/load-config.ts";
import { describeGateFailures } from "../engine/describe-failures.ts";
import { failuresOf } from "../gate/failures.ts";
import { resolveGate } from "../gate/resolve-gate.ts";
import { runGate } from "../gate/run-gate.ts";
import { resolveRevision } from "../git/refs.ts";
import { maskSecrets } from "../secrets/mask-secrets.ts";
import { readIfPresent } from "../store/files.ts";
import type { TrackerClient } from "../tracker/client.ts";
import { inertBody } from "../tracker/inert-text.ts";
import { awaitCi, readCiOf } from "./await-ci.ts";
import { requireEmptyMilestone } from "./check-ready.ts";
import { planBump } from "./plan-bump.ts";
import { notReady, RedStage, type ReleaseGit } from "./release-git.ts";
import { type ReleaseRecord, type ReleaseStage, releaseNotesFile } from "./release-record.ts";

export interface StageContext {
  git: ReleaseGit;
  tracker: TrackerClient;
  /** A stage changes it, and the caller saves it. */
  record: ReleaseRecord;
  /** When to stop waiting for CI. */
  deadline: number;
}

/** Returns what it waits for, if it could not finish. */
type StageWork = (context: StageContext) => Promise<string | undefined>;

const pushesTo = ({ push, remote }: ReleaseRecord): string | null => (push ? remote : null);
const notesOf = ({ root }: ReleaseGit): string => readIfPresent(releaseNotesFile(root)) ?? "";

function warn(record: ReleaseRecord, warning: string): void {
  if (!record.warnings.includes(warning)) record.warnings.push(warning);
}

async function bump({ git, record }: StageContext): Promise<undefined> {
  const { root } = git;
  const subject = `chore: release ${record.tag}`;
  await git.switchTo(record.branch);
  const { files } = await planBump(root, "HEAD", record.version);

  // A killed attempt may have written some of the files already.
  const written = [...files].filter(([path, text]) => readIfPresent(join(root, path)) === text);
  await git.requireClean(written.map(([path]) => path));
  if (files.size > 0) {
    for (const [path, text] of files) writeFileSync(join(root, path), text);
    await git.run("--literal-pathspecs", "commit", "--quiet", "-m", subject, "--", ...files.keys());
  }

  const isOurs = (await git.run("log", "-1", "--format=%s")) === subject;
  record.bump = isOurs ? await git.run("rev-parse", "HEAD") : null;
}

/** Brings develop, and whatever only main or the remote has, into staging. */
async function mergeIntoStaging({ git, record: { flow, remote } }: StageContext): Promise<void> {
  if (!flow) return;
  await git.switchTo(flow.staging);
  const sources = [
    `refs/heads/${flow.develop}`,
    `refs/remotes/${remote}/${flow.staging}`,
    `refs/remotes/${remote}/${flow.main}`,
    `refs/heads/${flow.main}`,
  ];
  for (const ref of sources) if (await resolveRevision(git.root, ref)) await git.merge(ref);
}

async function gate(context: StageContext): Promise<string | undefined> {
  const { git, tracker, record, deadline } = context;
  const { root } = git;
  await git.requireClean();
  await git.switchTo(record.branch);
  await mergeIntoStaging(context);

  const commit = await git.run("rev-parse", "HEAD");
  if ((await planBump(root, commit, record.version)).files.size > 0) {
    throw notReady(
      `${commit.slice(0, 7)} is no longer at ${record.version}.`,
      "Run `wavegate release abort`, then create it again.",
    );
  }

  if (record.commit !== commit) {
    const plan = resolveGate(root, loadConfig(root));
    const run = await runGate({ root, plan, variant: "full-gate", cache: false });
    if (!run.passed) {
      throw new RedStage(
        `The gate is red on ${commit.slice(0, 7)}.\n\n${describeGateFailures(failuresOf(run))}`,
      );
    }
    if (!run.checks.some(({ status }) => status === "pass"))
      warn(record, "The gate had no check to run.");

    // What passed has to be the commit itself.
    await git.requireClean();
    if ((await git.run("rev-parse", "HEAD")) !== commit) return "HEAD moved while the gate ran.";
    record.commit = commit;
  }

  const remote = pushesTo(record);
  if (!record.flow || !remote) return undefined;
  await git.push(remote, commit, `refs/heads/${record.flow.staging}`);
  const ci = await awaitCi(root, tracker, commit, deadline);
  return ci === "running" ? `CI is still running on ${record.flow.staging}.` : undefined;
}

/** Moves develop and main to the commit that passed, as far as they can simply follow. */
async function promote(git: ReleaseGit, record: ReleaseRecord, commit: string): Promise<string[]> {
  const { flow, branch } = record;
  if (!flow) return [branch];

  await git.switchTo(flow.main);
  await git.run("merge", "--ff-only", commit);
  await git.switchTo(flow.develop);
  const follows = (await git.ask("merge", "--ff-only", commit)) !== undefined;
  return follows ? [flow.main, flow.develop] : [flow.main];
}

async function tag({ git, tracker, record }: StageContext): Promise<undefined> {
  const commit = record.commit ?? "";
  const remote = pushesTo(record);
  const pushed = remote ? await git.remoteTag(remote, record.tag) : undefined;
  const existing = pushed ?? (await git.localTag(record.tag));
  if (existing && existing !== commit) {
    throw notReady(
      `The tag ${record.tag} is on ${existing.slice(0, 7)}, and a tag is never moved.`,
      "Run `wavegate release abort`, and release a higher version.",
    );
  }
  if (!existing) await requireEmptyMilestone(tracker, record.version);

  const branches = await promote(git, record, commit);
  if (remote && !pushed) {
    for (const branch of branches) await git.push(remote, commit, `refs/heads/${branch}`);
    await readCiOf(tracker, commit);
  }
  if (!existing) {
    const message = ["--cleanup=whitespace", "--file", releaseNotesFile(git.root)];
    await git.run("tag", "--annotate", ...message, record.tag, commit);
  }
  if (remote && !pushed)
    await git.push(remote, `refs/tags/${record.tag}`, `refs/tags/${record.tag}`);
}

async function ci({ git, tracker, record, deadline }: StageContext): Promise<string | undefined> {
  if (!pushesTo(record)) return undefined;

  const status = await awaitCi(git.root, tracker, record.commit ?? "", deadline);
  if (status === "none") warn(record, "No CI ran on the commit.");
  return status === "running" ? "CI is still running." : undefined;
}

/** Both services refuse a second release for one tag, so a lost reply cannot make two. */
async function publish({ git, tracker, record }: StageContext): Promise<undefined> {
  const service = pushesTo(record) ? await tracker.service() : undefined;
  if (!service) return;

  const { tag, version } = record;
  const notes = inertBody(await maskSecrets(notesOf(git)));
  record.url =
    (await service.release(tag)) ??
    (await service
      .createRelease({ tag, notes, prerelease: prerelease(version) !== null })
      .catch(async (cause: unknown) => (await service.release(tag)) ?? Promise.reject(cause)));
}

export const STAGE_WORK: Record<Exclude<ReleaseStage, "ready">, StageWork> = {
  bump,
  gate,
  tag,
  ci,
  publish,
};
