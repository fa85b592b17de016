import { forSessionType, type SessionConfig } from "../config/session-config.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { type Backlog, toBacklog } from "./backlog.ts";
import type { TrackerClient } from "./client.ts";
import { sameLabel } from "./labels.ts";
import type { IssueQuery } from "./types.ts";

export interface ListOptions {
  /** Every page, with no limit on number or time. */
  all?: boolean;
  state: IssueQuery["state"];
  /** An issue must have each of them. */
  label?: string[];
}

export type IssueList = Pick<Backlog, "tracker" | "total" | "showing" | "cached_at"> & {
  issues: NonNullable<Backlog["issues"]>;
  /** Why the list is old or incomplete. */
  warning?: string;
};

/** The ranked issues. Where they cannot be read and none are cached, it throws. */
export async function listIssues(
  trackerClient: TrackerClient,
  config: SessionConfig,
  { all, state, label = [] }: ListOptions,
): Promise<IssueList> {
  const options = {
    limit: all ? Number.POSITIVE_INFINITY : forSessionType(config["issue-limit"]),
    staleDays: forSessionType(config["stale-issue-days"]),
    now: Date.now(),
  };

  const readEveryPage = async (): Promise<Backlog> => {
    const issues = (await trackerClient.list({ state })).filter(({ labels }) =>
      label.every((wanted) => labels.some((name) => sameLabel(name, wanted))),
    );
    return toBacklog(
      trackerClient.kind,
      { issues, milestones: null, pullRequests: null, ci: null },
      options,
    );
  };

  const isDefaultQuery = !all && state === "open" && label.length === 0;
  const backlog = isDefaultQuery ? await trackerClient.backlog(options) : await readEveryPage();
  const { tracker, issues, total, showing, error, cached_at } = backlog;
  if (issues) return { issues, total, showing, tracker, warning: error, cached_at };

  throw new WavegateError("issues-unreadable", `The issues could not be read. ${error}`, {
    hint: "Fix the cause, then run the same command again.",
    exitCode: trackerClient.inRepo ? 1 : 2,
  });
}
