import { posix } from "node:path";
import type { Stack } from "./detect/project-files.ts";
import { STANDARD_KINDS } from "./gate-plan.ts";
import type { DetectedCheck } from "./parts/detected-check.ts";
import { findParts, type Part, type Parts } from "./parts/find-parts.ts";
import { partChecks } from "./parts/part-checks.ts";
import type { Unchecked } from "./types.ts";
import { applyEvidence } from "./workflow/apply-evidence.ts";
import { readCiEvidence } from "./workflow/ci-commands.ts";

export interface Detection extends Parts {
  checks: DetectedCheck[];
}

/** The stacks of all parts, the root's first. A manifest's path is relative to the root. */
export function stacksOf(parts: readonly Part[]): Stack[] {
  return parts.flatMap(({ path, stacks }) =>
    stacks.map((stack) => ({ ...stack, manifest: posix.join(path, stack.manifest) })),
  );
}

/** What a project checks, going by its manifests and its CI. No command of the project is run. */
export function detectChecks(root: string): Detection {
  const evidence = readCiEvidence(root);
  const checkedInCi = evidence.jobs.flat().map(({ cwd }) => cwd);
  const found = findParts(root, checkedInCi);
  const own = partChecks(root, found.parts, checkedInCi);
  const { checks, unchecked } = applyEvidence(root, own.checks, evidence);

  const isChecked = ({ path }: Unchecked): boolean => checks.some(({ cwd }) => cwd === path);
  const gaps = [
    ...found.unchecked,
    ...own.unchecked.filter((gap) => !isChecked(gap)),
    ...unchecked,
  ];
  const rank = ({ kind }: DetectedCheck): number => [...STANDARD_KINDS, "other"].indexOf(kind);

  return {
    ...found,
    checks: checks.toSorted((one, other) => rank(one) - rank(other)),
    unchecked: [...new Map(gaps.map((gap) => [gap.path + gap.reason, gap])).values()],
  };
}
