import { loadConfig } from "../config/load-config.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { requireRepoRoot, requireWorkableRepo } from "../git/preconditions.ts";
import { wavegateCommand } from "../process/wavegate-command.ts";
import { maskSecrets } from "../secrets/mask-secrets.ts";
import { readIfPresent, writeAtomic } from "../store/files.ts";
import { ensureStateDir } from "../store/layout.ts";
import { tryLock } from "../store/lock.ts";
import { fenced } from "../text/markdown.ts";
import type { TrackerClient } from "../tracker/client.ts";
import { openTracker } from "../tracker/open-tracker.ts";
import { checkReady, readVersion } from "./check-ready.ts";
import { notReady, RedStage, ReleaseGit } from "./release-git.ts";
import {
  isReleaseOver,
  loadRelease,
  RELEASE_STAGES,
  type ReleaseRecord,
  releaseNotesFile,
  saveRelease,
} from "./release-record.ts";
import { STAGE_WORK, type StageContext } from "./stages.ts";

export interface ReleaseOptions {
  /** Undefined keeps what the release was created with. */
  push?: boolean;
  dryRun?: boolean;
  waitSeconds: number;
  /** Shows the bump and the notes, and says whether the user agrees. */
  confirm(release: ReleaseReport): Promise<boolean>;
}

export type ReleaseReport = Omit<ReleaseRecord, "status"> & {
  status: ReleaseRecord["status"] | "dry-run";
  notes: string;
  notes_file: string;
  /** What goes on with it. */
  command?: string;
};

function reportOf(root: string, record: ReleaseRecord): ReleaseReport {
  const notes_file = releaseNotesFile(root);
  const command = wavegateCommand("release", "continue", ...(record.confirmed ? [] : ["--yes"]));
  const notes = readIfPresent(notes_file) ?? "";
  return { ...record, notes, notes_file, ...(!isReleaseOver(record) && { command }) };
}

function requireRelease(root: string): ReleaseRecord {
  const record = loadRelease(root);
  if (record) return record;
  throw new WavegateError("no-release", "No release has been started here.", {
    hint: "Run: wavegate release create X.Y.Z",
  });
}

/** Runs `work` while no other process works on a release of this repository. */
async function exclusively<T>(root: string, work: () => Promise<T>): Promise<T> {
  const unlock = await tryLock(ensureStateDir(root, "locks", "release"));
  if (!unlock)
    throw notReady("Another process is at work on the release.", "See: wavegate release status");
  try {
    return await work();
  } catch (cause) {
    throw cause instanceof RedStage
      ? notReady(cause.message, "Fix that, then run the same command again.")
      : cause;
  } finally {
    await unlock();
  }
}

/** Files one issue for a stage of a version, however often that fails. */
async function failStage({ git, tracker, record }: StageContext, cause: RedStage): Promise<void> {
  const { tag, stage } = record;
  const reason = await maskSecrets(cause.message);
  const [filed] = await tracker.submit([
    {
      key: `release/${tag}/${stage}`,
      kind: "create",
      title: `Release ${tag} is red at the stage ${stage}`,
      body: `${fenced(reason)}\n\nOnce that is fixed, run \`wavegate release continue\`.`,
      labels: ["bug", "priority:high"],
    },
  ]);

  // A tag that the remote refused is no tag. The fix may be a new commit, which needs the gate.
  if (
    stage === "tag" &&
    record.remote &&
    !(await git.remoteTag(record.remote, tag).catch(() => "unknown"))
  ) {
    await git.ask("tag", "--delete", tag);
    record.stage = "gate";
  }
  record.status = "failed";
  record.issue = filed?.number ?? null;
  record.say = `${reason}\n${filed?.message ?? ""}`.trim();
}

function describeRelease({ tag, commit, url, push, remote }: ReleaseRecord): string {
  const tagged = `${tag} is ${commit?.slice(0, 7)}`;
  if (!push || !remote)
    return `${tagged}. It is not pushed; \`wavegate release continue --push\` does that.`;
  return url ? `${tagged}, and is released: ${url}` : `${tagged}, and is pushed to ${remote}.`;
}

async function runStages(context: StageContext): Promise<void> {
  const { git, record } = context;
  for (const stage of RELEASE_STAGES.slice(RELEASE_STAGES.indexOf(record.stage))) {
    if (stage === "ready") continue;
    Object.assign(record, { stage, status: "running", say: `The stage ${stage} has begun.` });
    saveRelease(git.root, record);

    const waitsFor = await STAGE_WORK[stage](context);
    if (waitsFor) {
      Object.assign(record, { status: "waiting", say: waitsFor });
      return;
    }
  }
  Object.assign(record, { status: "released", say: describeRelease(record) });
}

async function proceed(
  git: ReleaseGit,
  tracker: TrackerClient,
  record: ReleaseRecord,
  options: ReleaseOptions,
): Promise<ReleaseReport> {
  const { root } = git;
  if (!record.confirmed) {
    Object.assign(record, {
      status: "waiting",
      say: "Confirm the bump and the notes. Nothing has changed yet.",
    });
    saveRelease(root, record);
    record.confirmed = await options.confirm(reportOf(root, record));
    if (!record.confirmed) return reportOf(root, record);
  }

  const context = { git, tracker, record, deadline: Date.now() + options.waitSeconds * 1000 };
  try {
    await runStages(context);
  } catch (cause) {
    if (!(cause instanceof RedStage)) {
      Object.assign(record, { status: "failed", say: cause instanceof Error ? cause.message : "" });
      throw cause;
    }
    // The issue may be a file, which belongs on the branch where the fix is made.
    await git.ask("switch", "--quiet", record.branch);
    await failStage(context, cause);
  } finally {
    saveRelease(root, record);
    if (record.flow) await git.ask("switch", "--quiet", record.branch);
  }
  return reportOf(root, record);
}

const trackerOf = (root: string): Promise<TrackerClient> =>
  openTracker(root, loadConfig(root).values);

/** Goes on from the stage that is due. */
export async function continueRelease(
  cwd: string,
  options: ReleaseOptions,
): Promise<ReleaseReport> {
  const root = await requireWorkableRepo(cwd);
  return exclusively(root, async () => {
    const record = requireRelease(root);
    const pushesNow = record.status === "released" && options.push === true && !record.push;
    if (isReleaseOver(record) && !pushesNow) return reportOf(root, record);

    if (pushesNow) record.stage = "tag";
    record.push = options.push ?? record.push;
    return proceed(new ReleaseGit(root), await trackerOf(root), record, options);
  });
}

/** Starts a release. For the version that is under way, it goes on instead. */
export async function createRelease(
  cwd: string,
  typed: string,
  options: ReleaseOptions,
): Promise<ReleaseReport> {
  const version = readVersion(typed);
  const root = await requireWorkableRepo(cwd);
  const open = loadRelease(root);
  if (open && !isReleaseOver(open) && open.confirmed && !options.dryRun) {
    if (open.version === version) return continueRelease(root, options);
    throw notReady(
      `The release ${open.tag} is under way.`,
      "Run `wavegate release continue` or `abort` first.",
    );
  }

  return exclusively(root, async () => {
    const git = new ReleaseGit(root);
    const tracker = await trackerOf(root);
    const { record, notes } = await checkReady(git, tracker, version, options.push ?? true);
    if (options.dryRun) {
      const say = "Dry run: it is ready, and nothing was changed.";
      return { ...record, status: "dry-run", say, notes, notes_file: releaseNotesFile(root) };
    }

    // The user may have edited the notes that were waiting for their confirmation.
    if (open?.version !== version || isReleaseOver(open))
      writeAtomic(releaseNotesFile(root), notes);
    return proceed(git, tracker, record, options);
  });
}

export async function releaseStatus(cwd: string): Promise<ReleaseReport | undefined> {
  const root = await requireRepoRoot(cwd);
  const record = loadRelease(root);
  return record && reportOf(root, record);
}

/** Takes back what has not left this machine: the tag, and the bump if it is the last commit. */
export async function abortRelease(cwd: string): Promise<ReleaseReport> {
  const root = await requireWorkableRepo(cwd);
  return exclusively(root, async () => {
    const record = requireRelease(root);
    if (isReleaseOver(record)) return reportOf(root, record);

    const git = new ReleaseGit(root);
    const { tag, bump, branch, remote, push } = record;
    const isTagPushed = Boolean(
      push && remote && record.commit && (await git.remoteTag(remote, tag)),
    );
    if (!isTagPushed && record.commit && (await git.localTag(tag)) === record.commit)
      await git.run("tag", "--delete", tag);

    const holders =
      bump &&
      (await git.run(
        "for-each-ref",
        "--format=%(refname)",
        "--contains",
        bump,
        "refs/remotes",
        "refs/tags",
      ));
    const takesBack =
      bump !== null && !holders && (await git.ask("rev-parse", `refs/heads/${branch}`)) === bump;
    if (takesBack) {
      await git.switchTo(branch);
      await git.run("reset", "--quiet", "--keep", `${bump}^`);
    }

    const parts = [
      `The release ${tag} is aborted.`,
      isTagPushed && "Its tag is pushed, and stays.",
      bump && `The bump, ${bump.slice(0, 7)}, ${takesBack ? `is taken off ${branch}` : "stays"}.`,
    ];
    Object.assign(record, { status: "aborted", say: parts.filter(Boolean).join(" ") });
    saveRelease(root, record);
    return reportOf(root, record);
  });
}
