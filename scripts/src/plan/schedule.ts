import { couldOverlap } from "../scope/overlap.ts";
import type { Task } from "./types.ts";

export interface WaveProgress {
  /** The wave's tasks that wait for a start, in plan order. */
  waiting: readonly Task[];
  /** Tasks that an agent is working on. */
  active: readonly Task[];
  /**
   * Tasks whose agent has stopped, but whose changes are in the working tree and not yet checked.
   * No other task may write their paths meanwhile.
   */
  holding: readonly Task[];
  hasPassed(id: string): boolean;
  agentsPerWave: number;
}

function collide(a: Task, b: Task): boolean {
  // Git work can change any file, so it collides with every other task.
  return a.id !== b.id && (a.git || b.git || couldOverlap(a.writes, b.writes));
}

function pickCompatible(
  ready: readonly Task[],
  progress: WaveProgress,
  holding: readonly Task[],
): Task[] {
  const picked: Task[] = [];
  const taken = [...progress.active, ...holding];
  for (const task of ready) {
    if (progress.active.length + picked.length >= progress.agentsPerWave) break;
    if (taken.some((other) => collide(task, other))) continue;
    picked.push(task);
    taken.push(task);
  }
  return picked;
}

/**
 * The tasks to start now: their needs have passed, a slot is free, and nothing under way could
 * write their paths.
 */
export function schedule(progress: WaveProgress): Task[] {
  const ready = progress.waiting.filter((task) => task.needs.every(progress.hasPassed));
  // Where discovery tasks share a wave with others, the others wait for their findings.
  const isDiscovery = (task: Task): boolean => task.role === "discovery" && task.kind === "work";
  const discoveryPending = [...ready, ...progress.active].some(isDiscovery);
  const candidates = discoveryPending ? ready.filter(isDiscovery) : ready;
  const picked = pickCompatible(candidates, progress, progress.holding);

  // After their paths were widened, waiting tasks can each hold a path that another one needs.
  // Break that deadlock by starting one regardless.
  const deadlocked =
    picked.length === 0 &&
    progress.active.length === 0 &&
    progress.holding.every((task) => progress.waiting.includes(task));
  return deadlocked ? pickCompatible(candidates, progress, []) : picked;
}

/** The order in which a wave would run if every task took equally long. */
export function previewBatches(tasks: readonly Task[], agentsPerWave: number): string[][] {
  const open = new Set(tasks.map(({ id }) => id));
  const batches: string[][] = [];
  for (;;) {
    const waiting = tasks.filter(({ id }) => open.has(id));
    const batch = schedule({
      waiting,
      active: [],
      holding: [],
      hasPassed: (id) => !open.has(id),
      agentsPerWave,
    });
    if (batch.length === 0) return batches;

    for (const { id } of batch) open.delete(id);
    batches.push(batch.map(({ id }) => id));
  }
}
