import { forSessionType } from "../../config/session-config.ts";
import { readFreshness } from "../freshness.ts";
import type { Probe, RawFinding } from "../types.ts";

export const staleSsot: Probe = {
  name: "stale-ssot",
  scopes: ["session"],
  async run({ project, config }) {
    const ssotFiles = config["ssot-files"];
    if (!ssotFiles?.length) return { skipped: "ssot-files is not set." };

    const ssotDays = forSessionType(config["ssot-freshness-days"]);
    const { ssot } = await readFreshness(project.root, {
      ssotFiles,
      ssotDays,
      pluginDays: 0,
      now: Date.now(),
    });

    const findings = ssot
      .filter(({ stale }) => stale)
      .map(
        ({ file, age_days: age }): RawFinding => ({
          rule: age === null ? "missing-ssot" : "stale-ssot",
          key: "",
          title:
            age === null
              ? `${file} is in ssot-files but does not exist`
              : `${file} has not changed for ${age} days`,
          severity: age === null ? "medium" : "low",
          confidence: age === null ? 95 : 70,
          file,
          evidence: [
            { file, text: `It is in ssot-files, and ssot-freshness-days is ${ssotDays}.` },
          ],
          fix: "Bring it up to date, or take it out of ssot-files.",
        }),
      );

    return { findings };
  },
};
