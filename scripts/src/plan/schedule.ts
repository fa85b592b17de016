import { couldOverlap } from "../scope/overlap.ts";
import type { Task } from "./types.ts";

export interface Board {
  /** The wave's tasks that wait for a start, in plan order. */
  waiting: readonly Task[];
  /** Tasks that an agent is working on. */
  active: readonly Task[];
  /** Tasks with no agent whose changes are in the tree and not yet judged. They keep their paths. */
  holding: readonly Task[];
  hasPassed(id: string): boolean;
  agentsPerWave: number;
}

function collide(a: Task, b: Task): boolean {
  // Git work moves the whole tree.
  return a.id !== b.id && (a.git || b.git || couldOverlap(a.writes, b.writes));
}

function pick(ready: readonly Task[], board: Board, holding: readonly Task[]): Task[] {
  const picked: Task[] = [];
  const taken = [...board.active, ...holding];
  for (const task of ready) {
    if (board.active.length + picked.length >= board.agentsPerWave) break;
    if (taken.some((other) => collide(task, other))) continue;
    picked.push(task);
    taken.push(task);
  }
  return picked;
}

/** The tasks to start now: their needs have passed, a slot is free, and nothing under way could write their paths. */
export function schedule(board: Board): Task[] {
  const ready = board.waiting.filter((task) => task.needs.every(board.hasPassed));
  // Where discovery shares a wave, the others wait for its findings.
  const isScout = (task: Task): boolean => task.role === "discovery" && task.kind === "work";
  const scouting = [...ready, ...board.active].some(isScout);
  const candidates = scouting ? ready.filter(isScout) : ready;
  const picked = pick(candidates, board, board.holding);

  // Widened paths can make waiting tasks hold each other's. One of them has to go first.
  const stuck =
    picked.length === 0 &&
    board.active.length === 0 &&
    board.holding.every((t) => board.waiting.includes(t));
  return stuck ? pick(candidates, board, []) : picked;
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
