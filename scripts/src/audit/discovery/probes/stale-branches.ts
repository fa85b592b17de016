import { forSessionType } from "../../../config/session-config.ts";
import { readGitState } from "../../../session/overview/git-state.ts";
import { requireGit } from "../project/history.ts";
import type { Lead, Probe } from "../types.ts";

const LONG_LIVED =
  /^(?:main|master|trunk|develop|dev|staging|production|gh-pages|(?:release|stable|support)\b.*|v?\d+(?:\.[\dx]+)*)$/;
/** As many as the git overview lists. */
const MOST_LISTED = 20;

export const staleBranches: Probe = {
  name: "stale-branches",
  scopes: ["session"],
  async run({ project, config }) {
    if (!project.wants(undefined)) return { skipped: "Branches belong to no file." };
    requireGit(project);
    const staleBranchDays = forSessionType(config["stale-branch-days"]);
    const state = await readGitState(project.root, { recentCommits: 0, staleBranchDays, now: Date.now() });
    const leads = state.stale_branches
      .filter(({ name }) => !LONG_LIVED.test(name))
      .map(({ name, age_days }): Lead => {
        const merged = state.merged_branches.includes(name);
        return {
          rule: "stale-branch",
          key: name,
          title: `Branch ${name} ${merged ? "is merged and still there" : `has had no commit for ${age_days} days`}`,
          severity: "low",
          confidence: merged ? 95 : 75,
          evidence: [{ text: `The last commit is ${age_days} days old; stale-branch-days is ${staleBranchDays}.` }],
          fix: merged ? "Delete it." : "Finish and merge it, or delete it once nothing in it is needed.",
        };
      });
    const cut = state.stale_branches.length >= MOST_LISTED;
    return { leads, gaps: cut ? [`Only the ${MOST_LISTED} oldest branches were looked at.`] : [] };
  },
};
