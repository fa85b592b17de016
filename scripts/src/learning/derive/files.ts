import { withLockfiles } from "../../scope/lockfiles.ts";
import { isRecordPath } from "../../store/layout.ts";
import { listSome } from "../../text/phrases.ts";
import type { SessionRecord } from "../session-record.ts";
import {
  type DerivedLesson,
  finding,
  LEAST_SUPPORT,
  recurring,
  type Sessions,
} from "./derived-lesson.ts";

/** A sweep over many files, such as a rename, says nothing about any one of them. */
const SWEEP = 40;
const TOGETHER = 0.75;

function telling(files: string[]): string[] {
  if (files.length > SWEEP) return [];
  const lockfiles = new Set(files.flatMap((file) => withLockfiles([file]).slice(1)));
  return files.filter((file) => !isRecordPath(file) && !lockfiles.has(file));
}

function troubledFiles({ tasks }: SessionRecord): string[] {
  return tasks
    .filter(({ failures, kind }) => failures > 0 || kind === "fix")
    .flatMap(({ files }) => telling(files));
}

/** Files whose change went wrong at least every other time. */
export function fragileFiles(sessions: Sessions): DerivedLesson[] {
  const changed = recurring(sessions, ({ files, tasks }) => [
    ...files,
    ...tasks.flatMap((task) => task.files),
  ]);
  return [...recurring(sessions, troubledFiles)].flatMap(([file, support]) => {
    const changes = changed.get(file)?.length ?? support.length;
    if (support.length * 2 < changes) return [];
    const insight = `Changes to ${file} often fail their checks at first. Read its tests and callers before editing it.`;
    const lesson = { type: "fragile-file", subject: file, insight, paths: [file] };
    return finding(lesson, "Where it changed, its task failed or was a fix", support, changes);
  });
}

/** Groups of files that seldom change without each other. */
export function filesThatChangeTogether(sessions: Sessions): DerivedLesson[] {
  const changed = recurring(sessions, ({ files }) => telling(files));

  const share = (group: string[]): { all: SessionRecord[]; any: number } => {
    const lists = group.map((file) => changed.get(file) ?? []);
    const any = [...new Set(lists.flat())];
    return {
      all: any.filter((session) => lists.every((list) => list.includes(session))),
      any: any.length,
    };
  };

  const belong = (group: string[]): boolean => {
    const { all, any } = share(group);
    return all.length >= Math.max(LEAST_SUPPORT, any * TOGETHER);
  };

  const groups: string[][] = [];
  for (const file of [...changed.keys()].sort()) {
    const home = groups.find((group) => belong([...group, file]));
    if (home) home.push(file);
    else groups.push([file]);
  }

  return groups
    .filter((group) => group.length > 1)
    .map((group) => {
      const { all, any } = share(group);
      const insight = `${listSome(group, 6)} usually change together. A task that changes one should look at the rest.`;
      const lesson = { type: "co-change", subject: group.join(" + "), insight, paths: group };
      return finding(lesson, "Where one changed, all did", all, any);
    });
}
