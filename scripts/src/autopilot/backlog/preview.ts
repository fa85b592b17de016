import { loadConfig } from "../../config/load-config.ts";
import type { SavedRun } from "../control/saved-run.ts";
import type { RunStop } from "../control/stop.ts";
import { hostResources, overloadStop } from "../control/watchdog.ts";
import type { RunLimits } from "../input/limits.ts";
import type { RunMode, Settings } from "../input/settings.ts";
import { chainBacklog, lowConfidenceStop } from "./chain.ts";
import type { Story, WaitingIssue } from "./ready-issues.ts";
import { storyBacklog, storyWorkspace } from "./stories.ts";

export const EMIT_FORMATS = ["github-matrix", "gitlab-pipeline"] as const;

/** Where templates/autopilot/gitlab-story.yml is kept in the user's project. */
const GITLAB_STORY_FILE = ".gitlab/ci/wavegate-story.yml";

export interface Preview {
  dry_run: true;
  mode: RunMode;
  limits: RunLimits;
  runners: Settings["runners"];
  plan: (Story & { branch?: string })[];
  held: WaitingIssue[];
  /** What would stop the run, as far as can be told beforehand. */
  would_stop: RunStop | null;
}

/** What a run would work on. It changes nothing, locally or on the remote. */
export async function preview(run: SavedRun): Promise<Preview> {
  const { home, mode, settings } = run;
  const { limits, runners } = settings;
  const overloaded = overloadStop(hostResources(loadConfig(home).values)) ?? null;
  const { ready, held } = await (mode === "multi-story"
    ? storyBacklog(run)
    : chainBacklog(run, home));
  const common = { dry_run: true, mode, limits, runners, held } as const;
  if (mode === "multi-story") {
    const plan = ready
      .slice(0, limits.max_stories)
      .map((story) => ({ ...story, branch: storyWorkspace(home, story.issue).branch }));
    return { ...common, plan, would_stop: overloaded };
  }

  const plan = ready.slice(0, limits.max_sessions);
  const stops = plan.map((story) => lowConfidenceStop(run, story));
  const lowConfidence = stops.find((stop) => stop !== undefined) ?? null;
  return { ...common, plan, would_stop: overloaded ?? lowConfidence };
}

/**
 * The stories as CI jobs, in JSON, which is also valid YAML. Titles are left out, since anyone can
 * write one and CI would expand variables in it.
 */
export function emitJobs({ plan }: Preview, format: (typeof EMIT_FORMATS)[number]): object {
  if (format === "github-matrix") {
    return { include: plan.map(({ issue, branch }) => ({ issue, branch })) };
  }
  // GitLab refuses a pipeline with no job.
  if (plan.length === 0) return { "no-stories": { script: ["echo No story is ready."] } };

  const jobs = plan.map(({ issue }) => [
    `story-${issue}`,
    { extends: ".wavegate-story", variables: { WAVEGATE_STORY: `${issue}` } },
  ]);
  return { include: [{ local: GITLAB_STORY_FILE }], ...Object.fromEntries(jobs) };
}
