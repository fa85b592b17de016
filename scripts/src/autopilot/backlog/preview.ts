import { loadConfig } from "../../config/load-config.ts";
import type { SavedRun } from "../control/saved-run.ts";
import type { RunStop } from "../control/stop.ts";
import { hostResources, overload } from "../control/watch.ts";
import type { RunLimits } from "../input/limits.ts";
import type { RunMode, Settings } from "../input/settings.ts";
import { chainBacklog, lowConfidence } from "./chain.ts";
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

/** What a run would take up. It writes nothing, here or anywhere else. */
export async function preview(run: SavedRun): Promise<Preview> {
  const { home, mode, settings } = run;
  const { limits, runners } = settings;
  const overloaded = overload(hostResources(loadConfig(home).values)) ?? null;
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
  const [doubt = null] = plan.flatMap((story) => lowConfidence(run, story) ?? []);
  return { ...common, plan, would_stop: overloaded ?? doubt };
}

/** The stories as CI jobs. No title goes in: it is anyone's text, and CI would expand it. JSON is YAML too. */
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
