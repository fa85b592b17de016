import { coerce, gt, valid } from "semver";
import { messageOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { chooseRemote } from "../git/push.ts";
import { currentBranch, resolveRevision } from "../git/refs.ts";
import { listRemotes } from "../git/remotes.ts";
import { count, listSome } from "../text/phrases.ts";
import type { TrackerClient } from "../tracker/client.ts";
import { draftNotes, isMilestoneOf } from "./draft-notes.ts";
import { versioningTool } from "./other-tools.ts";
import { type PlannedBump, planBump } from "./plan-bump.ts";
import { notReady, type ReleaseGit } from "./release-git.ts";
import type { ReleaseRecord, StagingFlow } from "./release-record.ts";

/** `v1.2.0` or `1.2.0` as `1.2.0`. */
export function readVersion(typed: string): string {
  const version = typed.trim().replace(/^v/, "");
  if (valid(version) === version) return version;
  throw new WavegateError("usage", `"${typed}" is not a version.`, {
    hint: "Give one such as 1.4.0 or 2.0.0-rc.1.",
  });
}

async function findFlow(root: string, remote: string | null): Promise<StagingFlow | null> {
  const has = async (branch: string): Promise<boolean> =>
    Boolean(
      (await resolveRevision(root, `refs/heads/${branch}`)) ??
        (await resolveRevision(root, `refs/remotes/${remote}/${branch}`)),
    );
  if (!(await has("develop")) || !(await has("staging"))) return null;

  for (const main of ["main", "master"]) {
    if (await has(main)) return { develop: "develop", staging: "staging", main };
  }
  return null;
}

/** The commit to release from, which must not lack any of the remote's. */
async function upToDateHead(
  git: ReleaseGit,
  branch: string,
  remote: string | null,
): Promise<string> {
  const local = await resolveRevision(git.root, `refs/heads/${branch}`);
  const shared = await resolveRevision(git.root, `refs/remotes/${remote}/${branch}`);
  if (local && shared && !(await git.contains(local, shared))) {
    throw notReady(`${remote} has commits on ${branch} that you do not have.`, "Pull them first.");
  }
  return local ?? shared ?? "HEAD";
}

export async function requireEmptyMilestone(
  tracker: TrackerClient,
  version: string,
): Promise<void> {
  const issues = await tracker.list({ state: "open" }).catch((cause) => {
    throw notReady(
      `The milestone's issues cannot be read. ${messageOf(cause)}`,
      tracker.notes[0] ?? "Try again once the tracker can be reached.",
    );
  });

  const open = issues.filter((issue) => isMilestoneOf(issue, version));
  if (open.length === 0) return;
  const listed = listSome(open.map(({ number, title }) => `#${number} ${title}`));
  throw notReady(
    `The milestone ${version} has ${count(open.length, "open issue")}: ${listed}.`,
    "Close them, or move them to another milestone.",
  );
}

async function requireNewVersion(
  git: ReleaseGit,
  { version, tag, remote }: Pick<ReleaseRecord, "version" | "tag" | "remote">,
  { from, files }: PlannedBump,
): Promise<void> {
  const tool = versioningTool(git.root);
  if (tool && (files.size > 0 || from !== version)) {
    throw notReady(
      `This project uses ${tool}, so its versions are left to that. Nothing was changed.`,
      `Release with ${tool}. Once it has set ${version}, this command can gate and tag that commit.`,
    );
  }
  if ((await git.localTag(tag)) ?? (remote && (await git.remoteTag(remote, tag)))) {
    throw notReady(`The tag ${tag} exists, and a tag is never moved.`, "Choose a higher version.");
  }

  const before = valid(from) ?? coerce(from, { includePrerelease: true });
  if (before && gt(before, version)) {
    throw notReady(
      `The version is ${from} already, which is above ${version}.`,
      "Choose a higher version.",
    );
  }
}

/** The first stage. It changes no file and no branch, and returns the release with its notes. */
export async function checkReady(
  git: ReleaseGit,
  tracker: TrackerClient,
  version: string,
  push: boolean,
): Promise<{ record: ReleaseRecord; notes: string }> {
  const { root } = git;
  await git.requireClean();
  const current = await currentBranch(root);
  if (!current) throw notReady("HEAD is on no branch.", "Switch to the branch to release.");

  const remote = (await chooseRemote(root, current, await listRemotes(root))) ?? null;
  const reached = push ? remote : null;
  if (reached) await git.run("fetch", "--quiet", "--", reached);

  const flow = await findFlow(root, remote);
  const branch = flow?.develop ?? current;
  const head = await upToDateHead(git, branch, remote);
  const tag = `v${version}`;
  const bump = await planBump(root, head, version);
  await requireNewVersion(git, { version, tag, remote: reached }, bump);
  await requireEmptyMilestone(tracker, version);

  const requests = (await (await tracker.service())?.pullRequests()) ?? [];
  const record: ReleaseRecord = {
    ...{ version, tag, push, branch, flow, remote },
    status: "running",
    stage: "bump",
    say: "",
    confirmed: false,
    from: bump.from ?? null,
    files: [...bump.files.keys()],
    pull_requests: requests.map(({ number, title, url, branch }) => ({
      number,
      title,
      url,
      branch,
    })),
    ...{ bump: null, commit: null, url: null, issue: null },
    warnings:
      bump.independent.length > 0
        ? [`These have versions of their own, and keep them: ${listSome(bump.independent)}.`]
        : [],
  };
  return { record, notes: await draftNotes(git, tracker, head, version) };
}
