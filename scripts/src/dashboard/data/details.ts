import type { AcceptanceResult } from "../../engine/events.ts";
import type { TaskState } from "../../engine/state.ts";
import type { GateRun } from "../../gate/types.ts";
import { briefFile, reportFile } from "../../session/journal/session-files.ts";
import type { DiffView, GateDetail, TaskDetail } from "../views.ts";
import { noDiff, taskDiff } from "./diff.ts";
import { readExcerpt } from "./excerpt.ts";
import { screenViews } from "./pictures.ts";
import type { Replay } from "./replay.ts";

function acceptanceRuns({ session, entries }: Replay, id: string): TaskDetail["runs"] {
  const resultsIn = (entry: Replay["entries"][number]): AcceptanceResult[] => {
    if (entry.type === "verified" && entry.task === id) {
      // A passed task is tried on its old code later.
      const next = entries
        .slice(entries.indexOf(entry) + 1)
        .find((later) => "results" in later && "task" in later && later.task === id);
      return next?.type === "tried" ? next.results : entry.results;
    }
    if (entry.type !== "rechecked" || !Object.hasOwn(entry.results, id)) return [];
    return entry.results[id] ?? [];
  };

  const runs = entries.map((entry) => ({
    at: entry.at,
    atClose: entry.type === "rechecked",
    results: resultsIn(entry).map((result) => ({
      ...result,
      log: readExcerpt(session.root, result.log),
      screens: screenViews(session.root, result.screens),
    })),
  }));
  return runs.filter(({ results }) => results.length > 0);
}

/**
 * Only trees that the engine has stored are compared: taking a new one would write to the
 * repository.
 */
async function diffOf({ session, entries }: Replay, entry: TaskState): Promise<DiffView> {
  const { task, start, parked, giveUp } = entry;
  if (task.writes.length === 0) return noDiff("It writes no files.");
  if (giveUp && parked) {
    return taskDiff(session.root, session.id, [`${parked.ref}^`, parked.ref], parked.files);
  }

  const verified = entries
    .filter((event) => event.type === "verified")
    .findLast((event) => event.task === task.id);
  if (start && verified) {
    return taskDiff(session.root, session.id, [start.tree, verified.tree], verified.changed);
  }

  return noDiff(giveUp ? "It left no changes." : "Its diff appears once it has reported.");
}

export async function taskDetail(replay: Replay, entry: TaskState): Promise<TaskDetail> {
  const { session } = replay;
  const { id, kind } = entry.task;
  return {
    fullBrief: readExcerpt(session.root, briefFile(session, id)),
    // A review is shown as its findings.
    report: kind === "review" ? null : readExcerpt(session.root, reportFile(session, id)),
    runs: acceptanceRuns(replay, id),
    diff: await diffOf(replay, entry),
  };
}

export function gateDetail(
  root: string,
  { checks, debugArtifacts, secrets, notes }: GateRun,
): GateDetail {
  return {
    checks: checks.map((check) => ({
      ...check,
      log: readExcerpt(root, check.log),
      screens: screenViews(root, check.screens),
    })),
    findings: [...secrets, ...debugArtifacts].map(({ file, line, rule, snippet }) => ({
      file,
      line,
      test: null,
      message: `${rule}: ${snippet}`,
    })),
    notes,
  };
}
