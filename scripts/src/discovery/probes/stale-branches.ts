import { forSessionType } from "../../config/session-config.ts";
import { mergedBranches, otherBranches } from "../../git/side-branches.ts";
import { requireGit } from "../project/history.ts";
import type { Probe, RawFinding } from "../types.ts";

const LONG_LIVED =
  /^(?:main|master|trunk|develop|dev|staging|production|gh-pages|(?:release|stable|support)\b.*|v?\d+(?:\.[\dx]+)*)$/;

export const staleBranches: Probe = {
  name: "stale-branches",
  scopes: ["session"],
  async run({ project, config }) {
    if (!project.wants(undefined)) return { skipped: "Branches belong to no file." };

    requireGit(project);
    const staleBranchDays = forSessionType(config["stale-branch-days"]);
    const stale = (await otherBranches(project.root, Date.now())).filter(
      ({ name, age_days }) => age_days > staleBranchDays && !LONG_LIVED.test(name),
    );
    if (stale.length === 0) return { findings: [] };

    const { trunk, merged: inTrunk } = await mergedBranches(project.root);
    const findings = stale
      .filter(({ name }) => name !== trunk)
      .map(({ name, age_days }): RawFinding => {
        const merged = inTrunk.includes(name);
        const state = merged
          ? "is merged and still there"
          : `has had no commit for ${age_days} days`;
        return {
          rule: "stale-branch",
          key: name,
          title: `Branch ${name} ${state}`,
          severity: "low",
          confidence: merged ? 95 : 75,
          evidence: [
            {
              text: `The last commit is ${age_days} days old; stale-branch-days is ${staleBranchDays}.`,
            },
          ],
          fix: merged
            ? "Delete it."
            : "Finish and merge it, or delete it once nothing in it is needed.",
        };
      });

    return { findings };
  },
};
