import { forSessionType } from "../../config/session-config.ts";
import { daysBetween } from "../../text/days.ts";
import { priorityOf, statusOf } from "../../tracker/labels.ts";
import type { Probe, RawFinding } from "../types.ts";

export const staleIssues: Probe = {
  name: "stale-issues",
  scopes: ["session"],
  online: true,
  async run({ project, config }) {
    if (!project.wants(undefined)) return { skipped: "Issues belong to no file." };

    const { openTracker } = await import("../../tracker/open-tracker.ts");
    const tracker = await openTracker(project.root, config);
    const days = forSessionType(config["stale-issue-days"]);
    const issues = await tracker.list({ state: "open" });

    const findings: RawFinding[] = [];
    for (const { number, title, labels, updated_at } of issues) {
      const age = daysBetween(updated_at, Date.now());
      // Negated, so that an unreadable date (NaN) is passed over too.
      if (!(age > days)) continue;

      const isUrgent =
        /critical|high/.test(priorityOf(labels) ?? "") || statusOf(labels) === "in-progress";
      findings.push({
        rule: "stale-issue",
        key: String(number),
        title: `Issue #${number} has been quiet for ${age} days`,
        severity: isUrgent ? "medium" : "low",
        confidence: 80,
        evidence: [
          { text: `${title} [${labels.join(", ")}], last changed ${updated_at.slice(0, 10)}` },
        ],
        fix: "Plan it, lower its priority, or close it.",
      });
    }

    return { findings, gaps: tracker.notes };
  },
};
