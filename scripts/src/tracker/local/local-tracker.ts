import { statSync } from "node:fs";
import { join } from "node:path";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { listIfPresent } from "../../store/files.ts";
import { ISSUES_DIR } from "../../store/layout.ts";
import { TrackerFault } from "../fault.ts";
import { sameLabel } from "../labels.ts";
import type { Issue, Tracker } from "../types.ts";
import { type IssueFile, readIssueFile } from "./read-issue-file.ts";
import { writeNewIssue, writeRevision } from "./write-issue-file.ts";

/** File names by issue number. */
function issueNames(root: string): Map<number, string> {
  const names = listIfPresent(join(root, ISSUES_DIR)).filter((name) => /^\d{1,9}\.md$/i.test(name));
  return new Map(names.map((name) => [Number.parseInt(name, 10), name]));
}

/** Issues as files. Writers hold the lock. A file that cannot be read is reported and left out of lists. */
export function localTracker(root: string, report: (problem: string) => void): Tracker {
  const read = (number: number, name = issueNames(root).get(number)): IssueFile => {
    const file = name && readIssueFile(root, `${ISSUES_DIR}/${name}`, number);
    if (file) return file;
    throw new TrackerFault("refused", `There is no issue #${number} in ${ISSUES_DIR}.`, { status: 404 });
  };
  // Each new issue is first looked for among all the others, so a batch would parse every file over and over.
  const parsed = new Map<string, Issue>();
  const readIfSound = ([number, name]: [number, string]): Issue[] => {
    try {
      const stat = statSync(join(root, ISSUES_DIR, name), { throwIfNoEntry: false });
      const version = `${name} ${stat?.ino} ${stat?.size} ${stat?.mtimeMs}`;
      const issue = parsed.get(version) ?? read(number, name).issue;
      parsed.set(version, issue);
      return [issue];
    } catch (cause) {
      if (!(cause instanceof WavegateError)) throw cause;
      report(`${cause.message} ${cause.hint}`);
      return [];
    }
  };
  return {
    async *pages({ state, label }) {
      const issues = [...issueNames(root)]
        .sort(([one], [other]) => other - one)
        .flatMap(readIfSound)
        .filter((issue) => state === "all" || issue.state === state)
        .filter(({ labels }) => label === undefined || labels.some((name) => sameLabel(name, label)));
      yield { issues, more: false };
    },
    get: async (number) => read(number).issue,
    comments: async (number) => read(number).comments,
    async create(issue) {
      const number = [...issueNames(root).keys()].reduce((most, taken) => Math.max(most, taken), 0) + 1;
      writeNewIssue(join(root, ISSUES_DIR, `${number}.md`), issue);
      return read(number).issue;
    },
    async comment(number, body) {
      writeRevision(read(number), { comment: body });
    },
    async change(number, { add, remove, close, marker }) {
      const file = read(number);
      if (file.markers.includes(marker)) return;
      const labels = [...file.issue.labels.filter((label) => !remove.includes(label)), ...add];
      writeRevision(file, { labels, close, marker });
    },
  };
}
