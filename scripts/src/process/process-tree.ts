import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { isAlive } from "./alive.ts";

const GRACE_MS = 1000;
const POLL_MS = 10;

/** A shell that leads its own process group, and whatever it started. */
export interface ProcessTree {
  pid: number;
  /**
   * The name of an environment variable that only this tree has. Orphans that have left the process
   * group are found by it.
   */
  marker: string;
}

interface ProcessRow {
  pid: number;
  parent: number;
  group: number;
  environment: string;
}

function readProc(pid: string, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "latin1");
  } catch {
    return "";
  }
}

function tableFromProc(): ProcessRow[] {
  const pids = readdirSync("/proc").filter((name) => /^\d+$/.test(name));

  return pids.map((pid) => {
    // "123 (node) S 100 120 ...": the id, the name, the state, the parent and the group.
    const [, parent, group] = /.*\) \S (\d+) (\d+)/s.exec(readProc(pid, "stat")) ?? [];
    const environment = readProc(pid, "environ");
    return { pid: Number(pid), parent: Number(parent), group: Number(group), environment };
  });
}

function tableFromPs(): ProcessRow[] {
  const { stdout } = spawnSync("ps", ["-A", "-o", "pid=", "-o", "ppid=", "-o", "pgid="], {
    encoding: "utf8",
  });

  return [...(stdout ?? "").matchAll(/(\d+) +(\d+) +(\d+)/g)].map(([, pid, parent, group]) => ({
    pid: Number(pid),
    parent: Number(parent),
    group: Number(group),
    environment: "",
  }));
}

function membersOf(trees: readonly ProcessTree[]): number[] {
  const table = process.platform === "linux" ? tableFromProc() : tableFromPs();
  const belongs = ({ group, environment }: ProcessRow): boolean =>
    trees.some(({ pid, marker }) => group === pid || environment.includes(`${marker}=`));
  const members = new Set(table.filter(belongs).map(({ pid }) => pid));

  // A set's iterator also visits what is added during the loop, so this finds all descendants.
  for (const member of members) {
    for (const { pid, parent } of table) if (parent === member) members.add(pid);
  }
  return [...members];
}

function send(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {
    // It has ended already.
  }
}

/**
 * Sends SIGTERM to every process, and SIGKILL to those still alive after a second. Synchronous, so
 * that it works in an `exit` listener.
 */
export function endTrees(trees: readonly ProcessTree[]): void {
  if (process.platform === "win32") {
    for (const { pid } of trees) {
      spawnSync("taskkill", ["/pid", `${pid}`, "/t", "/f"], { windowsHide: true });
    }
    return;
  }

  const members = membersOf(trees);
  for (const pid of members) send(pid, "SIGTERM");

  // Atomics.wait on a value that never changes is a synchronous sleep.
  const pause = new Int32Array(new SharedArrayBuffer(4));
  for (let waited = 0; waited < GRACE_MS && members.some(isAlive); waited += POLL_MS) {
    Atomics.wait(pause, 0, 0, POLL_MS);
  }

  // A negative id addresses the whole process group.
  for (const { pid } of trees) send(-pid, "SIGKILL");
  for (const pid of [...members.filter(isAlive), ...membersOf(trees)]) send(pid, "SIGKILL");
}

/**
 * Ends the background jobs of a shell that has exited. Build daemons leave the process group, so
 * they survive and speed up the next run.
 */
export function endLeftovers({ pid }: ProcessTree): void {
  if (process.platform !== "win32") send(-pid, "SIGTERM");
}
