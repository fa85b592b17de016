import { posix } from "node:path";
import type { SessionType } from "../config/session-config.ts";
import { ROLES, type Task, type TaskRole } from "./types.ts";

export type ComplexityTier = "simple" | "moderate" | "complex";

export interface Complexity {
  score: number;
  tier: ComplexityTier;
  /** The most tasks worth writing for each role. Advice: it caps nothing. */
  advised_tasks: Record<TaskRole, number>;
}

const HOUSEKEEPING = [0, 2, 1, 1, 1];
const ADVICE: Record<SessionType, Record<ComplexityTier, number[]>> = {
  housekeeping: { simple: HOUSEKEEPING, moderate: HOUSEKEEPING, complex: HOUSEKEEPING },
  feature: { simple: [3, 4, 3, 2, 1], moderate: [5, 6, 5, 4, 2], complex: [6, 6, 6, 4, 2] },
  deep: { simple: [4, 6, 4, 3, 2], moderate: [6, 8, 6, 5, 3], complex: [8, 10, 8, 6, 4] },
};

const points = (amount: number, one: number, two: number): number =>
  amount >= two ? 2 : amount >= one ? 1 : 0;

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

/** Scores a plan by the files, folders and issues that it touches. `files` are those in its paths, present or planned. */
export function scoreComplexity(
  tasks: readonly Task[],
  files: readonly string[],
  type: SessionType,
  agentsPerWave: number,
): Complexity {
  const folders = new Set(files.map((file) => posix.dirname(file)));
  const issues = new Set(tasks.flatMap(({ issue }) => issue ?? []));
  const score =
    points(files.length, 6, 16) + points(folders.size, 2, 4) + points(issues.size, 2, 4);
  const tier = score >= 4 ? "complex" : score >= 2 ? "moderate" : "simple";
  return { score, tier, advised_tasks: advisedTasks(type, tier, agentsPerWave) };
}
