// A test script often lints and checks types first. Each piece of work is done once, by the check
// that is named for it.

import { join } from "node:path";
import { doesWorkOf, foldersBuilt, workOf } from "../command/purpose.ts";
import { type Reach, reachOf } from "../command/reach.ts";
import type { PlannedCheck } from "../gate-plan.ts";
import { overlap } from "../lies-in.ts";
import { withNeeds } from "../select-checks.ts";
import { editScripts } from "./edit-scripts.ts";

export interface SharedWork {
  /** The plan's checks. One that leaves a build to another now needs that one. */
  checks: PlannedCheck[];
  /** By check: its command without the steps that others run, and the names of those others. */
  reduced: Map<string, { command: string; leftTo: string[] }>;
  /** By check: another whose command does all of its work, and could not be taken apart. */
  hosts: Map<string, string>;
}

interface Worker {
  check: PlannedCheck;
  reach: Reach;
}

/** Steps are left only to a check that always runs, and whose failure counts. */
const isDependable = ({ check, reach }: Worker): boolean =>
  check.required !== false && check.paths.length === 0 && check.awaits === null && reach.isStrict;

function reduce(root: string, { check, reach }: Worker, others: readonly Worker[]) {
  const leftTo = new Set<string>();
  const needs = new Set(check.needs);
  const order = reach.calls.map(workOf);

  const command = editScripts(check.command ?? "", join(root, check.cwd), (step, text, whole) => {
    // With an assignment before it or a redirection after it, the step is not the same work.
    const isBare =
      /(^|&&|\()\s*$/.test(whole.slice(0, step.program.pos)) &&
      /^\s*($|&&|\))/.test(whole.slice(step.program.pos + text.length));
    const own = reachOf(text, step.cwd);
    const builds = foldersBuilt(own).length > 0;
    const other = others.find((worker) => {
      const done = worker.reach.calls.map(workOf);
      if (own.calls.length === 0 || !own.calls.every((call) => done.includes(workOf(call))))
        return false;
      if (needs.has(worker.check.name)) return true;
      // A build can move ahead of this check only if it is what the check begins with.
      const isFirst = done.every((work, at) => order[at] === work);
      return builds
        ? isFirst
        : worker.check.kind !== "other" &&
            (isFirst || foldersBuilt(reach).length === 0 || worker.check.kind === "lint");
    });
    if (!other || !isBare) return undefined;

    leftTo.add(other.check.name);
    if (builds) needs.add(other.check.name);
    return "true";
  });

  const isReduced = command !== check.command && !/^\(?true\)?$/.test(command);
  return isReduced ? { command, leftTo: [...leftTo], needs: [...needs] } : undefined;
}

export function shareWork(root: string, planned: readonly PlannedCheck[]): SharedWork {
  const workers = planned.flatMap((check) =>
    check.command === null ? [] : { check, reach: reachOf(check.command, join(root, check.cwd)) },
  );
  const shared: SharedWork = { checks: [...planned], reduced: new Map(), hosts: new Map() };
  const waitsFor = (one: string, other: string): boolean =>
    [
      ...withNeeds(
        shared.checks,
        shared.checks.filter(({ name }) => name === one),
      ),
    ].some(({ name }) => name === other);

  for (const worker of workers.filter(
    ({ check, reach }) => check.kind === "test" && reach.isStrict && reach.calls.length > 1,
  )) {
    const { check } = worker;
    const others = workers.filter(
      (other) =>
        other.check.kind !== "test" &&
        overlap(other.check.cwd, check.cwd) &&
        isDependable(other) &&
        !waitsFor(other.check.name, check.name),
    );
    const reduced = others.length > 0 ? reduce(root, worker, others) : undefined;
    if (reduced) {
      shared.reduced.set(check.name, reduced);
      shared.checks[planned.indexOf(check)] = { ...check, needs: reduced.needs };
    }

    const { calls } = reduced ? reachOf(reduced.command, join(root, check.cwd)) : worker.reach;
    for (const { check: guest, reach } of others) {
      const isHosted =
        guest.kind !== "other" &&
        calls.length > reach.calls.length &&
        doesWorkOf(calls, reach.calls);
      const isNeeded = shared.checks.some(({ needs }) => needs.includes(guest.name));
      if (isHosted && !isNeeded && isDependable(worker)) shared.hosts.set(guest.name, check.name);
    }
  }
  return shared;
}
