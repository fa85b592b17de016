import { sortByNeeds } from "./needs-graph.ts";
import { ROLES, type Task, type TaskRole, type Wave } from "./types.ts";

export interface WaveLimits {
  waves: number;
  agentsPerWave: number;
}

/**
 * The wave slots of each role, given the `waves` setting. With six or more waves, each
 * implementation role has two slots.
 */
function layout(waves: number): Record<TaskRole, number[]> {
  if (waves <= 1) {
    return {
      discovery: [0],
      "impl-core": [0],
      "impl-polish": [0],
      quality: [0],
      finalization: [0],
    };
  }
  if (waves <= 3) {
    return {
      discovery: [0],
      "impl-core": [0],
      "impl-polish": [1],
      quality: [1],
      finalization: [2],
    };
  }
  if (waves === 4) {
    return {
      discovery: [0],
      "impl-core": [1],
      "impl-polish": [1],
      quality: [2],
      finalization: [3],
    };
  }
  if (waves === 5) {
    return {
      discovery: [0],
      "impl-core": [1],
      "impl-polish": [2],
      quality: [3],
      finalization: [4],
    };
  }

  return {
    discovery: [0],
    "impl-core": [1, 2],
    "impl-polish": [3, 4],
    quality: [5],
    finalization: [5],
  };
}

/**
 * Sorts tasks into waves by role. A task moves to a later wave if a task that it needs is there.
 * Empty waves are dropped. No task goes before `firstSlot`, which keeps a revised plan out of waves
 * that have ended.
 */
export function makeWaves(tasks: readonly Task[], limits: WaveLimits, firstSlot = 0): Wave[] {
  const slots = layout(limits.waves);
  const byRole = tasks.toSorted((a, b) => ROLES.indexOf(a.role) - ROLES.indexOf(b.role));
  const slotOf = new Map<string, number>();
  const members = new Map<number, string[]>();

  for (const task of sortByNeeds(byRole).sorted) {
    const [first = 0, second = first] = slots[task.role];
    const latestNeed = Math.max(-1, ...task.needs.map((need) => slotOf.get(need) ?? -1));
    // A role's second slot takes the tasks that need one in its first slot, or find that full.
    const prefersSecond =
      latestNeed === first || (members.get(first)?.length ?? 0) >= limits.agentsPerWave;
    const slot = Math.max(prefersSecond ? second : first, latestNeed, firstSlot);
    slotOf.set(task.id, slot);

    const wave = members.get(slot) ?? [];
    wave.push(task.id);
    members.set(slot, wave);
  }

  return [...members].map(([slot, ids]) => ({ slot, tasks: ids })).sort((a, b) => a.slot - b.slot);
}
