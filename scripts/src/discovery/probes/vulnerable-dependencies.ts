import { join } from "node:path";
import { messageOf } from "../../errors/causes.ts";
import { detectStacks } from "../../gate/detect/detect-stacks.ts";
import { objectAt } from "../../store/json-values.ts";
import { count } from "../../text/phrases.ts";
import { groupBy, type Project } from "../project/open-project.ts";
import { nodePackages } from "../project/packages.ts";
import type { ProjectFile } from "../project/project-file.ts";
import { type Advisory, auditFor, LOCKFILE } from "../tools/audits.ts";
import { runTool } from "../tools/run-tool.ts";
import { type Probe, type RawFinding, SEVERITIES } from "../types.ts";

function findingsFrom(lockfile: ProjectFile, advisories: Advisory[]): RawFinding[] {
  return [...groupBy(advisories, (advisory) => advisory.package)].map(([name, all]) => {
    const titles = new Map(all.map(({ id, title }) => [id, title]));
    return {
      rule: "known-vulnerability",
      // A new advisory for the same package is a new finding.
      key: [name, ...[...titles.keys()].sort()].join(" "),
      title: `${name} has ${count(titles.size, "known flaw")}`,
      severity:
        SEVERITIES.find((level) => all.some(({ severity }) => severity === level)) ?? "medium",
      confidence: 90,
      file: lockfile.path,
      evidence: [...titles].map(([id, title]) => ({
        file: lockfile.path,
        text: `${title} (${id})`,
      })),
      fix: `Update ${name}, or the package that brings it in.`,
    };
  });
}

function hasNoDependencies(project: Project, manifest: string): boolean {
  if (manifest !== "package.json") return false;
  const fields = nodePackages(project).get("")?.manifest;
  const declared = { ...objectAt(fields, "dependencies"), ...objectAt(fields, "devDependencies") };
  return Object.keys(declared).length === 0;
}

export const vulnerableDependencies: Probe = {
  name: "vulnerable-dependencies",
  scopes: ["infra", "audit"],
  online: true,
  async run({ project }) {
    const lockfiles = project.targets.filter(
      ({ name, role }) => LOCKFILE.test(name) && role !== "foreign" && role !== "sample",
    );
    if (lockfiles.length === 0) {
      const unlocked = detectStacks(project.root).find(
        ({ name, manifest }) =>
          name !== "make" && project.wants(undefined) && !hasNoDependencies(project, manifest),
      );
      if (unlocked) throw new Error(`${unlocked.manifest} has no lockfile that can be audited.`);
      return { skipped: "There is no lockfile to audit." };
    }

    const findings: RawFinding[] = [];
    const gaps: string[] = [];
    for (const lockfile of lockfiles) {
      try {
        const audit = auditFor(lockfile);
        if (!audit) {
          throw new Error("Wavegate cannot read this package manager's audit. Run it yourself.");
        }

        const advisories = await runTool(join(project.root, lockfile.folder), audit);
        findings.push(...findingsFrom(lockfile, advisories));
      } catch (cause) {
        gaps.push(`${lockfile.path}: ${messageOf(cause)}`);
      }
    }

    if (gaps.length === lockfiles.length) throw new Error(gaps.join(" "));
    return { findings, gaps };
  },
};
