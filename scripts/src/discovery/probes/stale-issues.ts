import { forSessionType } from "../../config/session-config.ts";
import { daysBetween } from "../../text/days.ts";
import { priorityOf, statusOf } from "../../tracker/labels.ts";
import type { Lead, Probe } from "../types.ts";

export const staleIssues: Probe = {
  name: "stale-issues",
  scopes: ["session"],
  online: true,
  async run({ project, config }) {
    if (!project.wants(undefined)) return { skipped: "Issues belong to no file." };

    const { openTracker } = await import("../../tracker/open-tracker.ts");
    const tracker = await openTracker(project.root, config);
    const days = forSessionType(config["stale-issue-days"]);
    const leads = (await tracker.list({ state: "open" })).flatMap(
      ({ number, title, labels, updated_at }): Lead[] => {
        const age = daysBetween(updated_at, Date.now());
        if (!(age > days)) return [];

        const pressing =
          /critical|high/.test(priorityOf(labels) ?? "") || statusOf(labels) === "in-progress";
        return [
          {
            rule: "stale-issue",
            key: String(number),
            title: `Issue #${number} has been quiet for ${age} days`,
            severity: pressing ? "medium" : "low",
            confidence: 80,
            evidence: [
              { text: `${title} [${labels.join(", ")}], last changed ${updated_at.slice(0, 10)}` },
            ],
            fix: "Plan it, lower its priority, or close it.",
          },
        ];
      },
    );

    return { leads, gaps: tracker.notes };
  },
};
