import { homedir } from "node:os";
import { sep } from "node:path";
import type { HarnessCheck, Probe, RawFinding } from "../types.ts";

function findingsFrom(
  root: string,
  { id, title, status, evidence, fix }: HarnessCheck,
): RawFinding[] {
  if (status !== "fail" && status !== "warn") return [];

  // A finding may be filed as a public issue, so this machine's paths are taken out.
  const withoutLocalPaths = (text: string): string =>
    text.replaceAll(root, ".").replaceAll(`${homedir()}${sep}`, `~${sep}`);
  return [
    {
      rule: id,
      // A dismissed warning must not hide a later failure.
      key: status,
      title: `Harness check ${status === "fail" ? "fails" : "warns"}: ${title}`,
      severity: status === "fail" ? "high" : "low",
      confidence: status === "fail" ? 90 : 70,
      evidence: evidence.map((text) => ({ text: withoutLocalPaths(text) })),
      fix: withoutLocalPaths(fix),
    },
  ];
}

export const harness: Probe = {
  name: "harness",
  scopes: ["audit"],
  onRequest: true,
  async run({ project, checkHarness }) {
    if (!project.wants(undefined)) return { skipped: "It checks the set-up, not single files." };
    if (!checkHarness) throw new Error("Only `wavegate discovery` runs this probe.");

    const checks = await checkHarness(project.root);
    return { findings: checks.flatMap((check) => findingsFrom(project.root, check)) };
  },
};
