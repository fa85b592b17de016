import { posix } from "node:path";
import type { SessionType } from "../config/session-config.ts";
import { ROLES, type Task, type TaskRole } from "./types.ts";

type ComplexityTier = "simple" | "moderate" | "complex";

export interface Complexity {
  score: number;
  tier: ComplexityTier;
  /** The most tasks worth writing for each role. This is only advice, and is not enforced. */
  advised_tasks: Record<TaskRole, number>;
}

const HOUSEKEEPING = [0, 2, 1, 1, 1];
/** The advised number of tasks for each role, in the order of `ROLES`. */
const ADVICE: Record<SessionType, Record<ComplexityTier, number[]>> = {
  housekeeping: { simple: HOUSEKEEPING, moderate: HOUSEKEEPING, complex: HOUSEKEEPING },
  feature: { simple: [3, 4, 3, 2, 1], moderate: [5, 6, 5, 4, 2], complex: [6, 6, 6, 4, 2] },
  deep: { simple: [4, 6, 4, 3, 2], moderate: [6, 8, 6, 5, 3], complex: [8, 10, 8, 6, 4] },
};

function points(amount: number, onePointFrom: number, twoPointsFrom: number): number {
  if (amount >= twoPointsFrom) return 2;
  return amount >= onePointFrom ? 1 : 0;
}

function tierOf(score: number): ComplexityTier {
  if (score >= 4) return "complex";
  return score >= 2 ? "moderate" : "simple";
}

function advisedTasks(
  type: SessionType,
  tier: ComplexityTier,
  agentsPerWave: number,
): Record<TaskRole, number> {
  const entries = ROLES.map((role, at) => [
    role,
    Math.min(agentsPerWave, ADVICE[type][tier][at] ?? 0),
  ]);
  return Object.fromEntries(entries) as Record<TaskRole, number>;
}

/**
 * Scores a plan by the files, folders and issues that it touches. `files` are those in its paths,
 * present or planned.
 */
export function scoreComplexity(
  tasks: readonly Task[],
  files: readonly string[],
  type: SessionType,
  agentsPerWave: number,
): Complexity {
  const folders = new Set(files.map((file) => posix.dirname(file)));
  const issues = new Set(tasks.map(({ issue }) => issue).filter((issue) => issue !== null));

  const score =
    points(files.length, 6, 16) + points(folders.size, 2, 4) + points(issues.size, 2, 4);
  const tier = tierOf(score);
  return { score, tier, advised_tasks: advisedTasks(type, tier, agentsPerWave) };
}
