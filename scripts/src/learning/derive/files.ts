import { withLockfiles } from "../../scope/lockfiles.ts";
import { isRecordPath } from "../../store/layout.ts";
import { listSome } from "../../text/phrases.ts";
import type { SessionRecord } from "../session-record.ts";
import {
  type DerivedLesson,
  MIN_SUPPORT,
  recurring,
  type Sessions,
  withEvidence,
} from "./derived-lesson.ts";

/** A change to more files than this, such as a rename, says nothing about any one of them. */
const MAX_FILES = 40;
const MIN_SHARE_TOGETHER = 0.75;

/** The files without Wavegate's own records, and without lockfiles that follow their manifest. */
function significantFiles(files: string[]): string[] {
  if (files.length > MAX_FILES) return [];
  const lockfiles = new Set(files.flatMap((file) => withLockfiles([file]).slice(1)));
  return files.filter((file) => !isRecordPath(file) && !lockfiles.has(file));
}

function filesOfFailedTasks({ tasks }: SessionRecord): string[] {
  return tasks
    .filter(({ failures, kind }) => failures > 0 || kind === "fix")
    .flatMap(({ files }) => significantFiles(files));
}

/** Files whose change went wrong at least every other time. */
export function fragileFiles(sessions: Sessions): DerivedLesson[] {
  const changed = recurring(sessions, ({ files, tasks }) => [
    ...files,
    ...tasks.flatMap((task) => task.files),
  ]);
  return [...recurring(sessions, filesOfFailedTasks)].flatMap(([file, support]) => {
    const changes = changed.get(file)?.length ?? support.length;
    if (support.length * 2 < changes) return [];
    const insight = `Changes to ${file} often fail their checks at first. Read its tests and callers before editing it.`;
    const lesson = { type: "fragile-file", subject: file, insight, paths: [file] };
    return withEvidence(lesson, "Where it changed, its task failed or was a fix", support, changes);
  });
}

/** Groups of files that seldom change without each other. */
export function filesThatChangeTogether(sessions: Sessions): DerivedLesson[] {
  const changed = recurring(sessions, ({ files }) => significantFiles(files));

  /** The sessions that changed all of the files, and how many changed any of them. */
  const sessionsChanging = (group: string[]): { all: SessionRecord[]; any: number } => {
    const lists = group.map((file) => changed.get(file) ?? []);
    const any = [...new Set(lists.flat())];
    return {
      all: any.filter((session) => lists.every((list) => list.includes(session))),
      any: any.length,
    };
  };

  const changeTogether = (group: string[]): boolean => {
    const { all, any } = sessionsChanging(group);
    return all.length >= Math.max(MIN_SUPPORT, any * MIN_SHARE_TOGETHER);
  };

  const groups: string[][] = [];
  for (const file of [...changed.keys()].sort()) {
    const match = groups.find((group) => changeTogether([...group, file]));
    if (match) match.push(file);
    else groups.push([file]);
  }

  return groups
    .filter((group) => group.length > 1)
    .map((group) => {
      const { all, any } = sessionsChanging(group);
      const insight = `${listSome(group, 6)} usually change together. A task that changes one should look at the rest.`;
      const lesson = { type: "co-change", subject: group.join(" + "), insight, paths: group };
      return withEvidence(lesson, "Where one changed, all did", all, any);
    });
}
