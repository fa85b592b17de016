import { join } from "node:path";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { ISSUES_DIR } from "../../store/layout.ts";
import { sameLabel } from "../labels.ts";
import { TrackerError } from "../tracker-error.ts";
import type { Issue, Tracker } from "../types.ts";
import { highest, issueNames } from "./numbering.ts";
import { type IssueFile, readIssueFile } from "./read-issue-file.ts";
import { writeNewIssue, writeRevision } from "./write-issue-file.ts";

/**
 * The tracker whose issues are files. Make a new one for each operation: it lists the folder only
 * once, so that a long batch of writes stays quick. The caller must hold the lock to write. A file
 * that cannot be read is reported and left out of lists.
 */
export function localTracker(
  root: string,
  report: (problem: string) => void,
  highestElsewhere = async (): Promise<number> => 0,
): Tracker {
  let listed: Map<number, string> | undefined;
  const names = (): Map<number, string> => (listed ??= issueNames(root));

  const read = (number: number): IssueFile => {
    const name = names().get(number);
    const file = name && readIssueFile(root, `${ISSUES_DIR}/${name}`, number);
    if (file) return file;
    throw new TrackerError("refused", `There is no issue #${number} in ${ISSUES_DIR}.`, {
      status: 404,
    });
  };

  const readOrReport = (number: number): Issue[] => {
    try {
      return [read(number).issue];
    } catch (cause) {
      if (!(cause instanceof WavegateError)) throw cause;
      report(`${cause.message} ${cause.hint}`);
      return [];
    }
  };

  // Before an issue is created, all others are searched for its marker. Without this cache, a batch
  // would parse every file again for each one.
  const parsed = new Map<number, Issue[]>();

  const readCached = (number: number): Issue[] => {
    if (!parsed.has(number)) parsed.set(number, readOrReport(number));
    return parsed.get(number) ?? [];
  };

  let last: number | undefined;
  return {
    async *pages({ state, label }) {
      const issues = [...names().keys()]
        .sort((one, other) => other - one)
        .flatMap(readCached)
        .filter((issue) => state === "all" || issue.state === state)
        .filter(
          ({ labels }) => label === undefined || labels.some((name) => sameLabel(name, label)),
        );
      yield { issues, more: false };
    },
    get: async (number) => read(number).issue,
    comments: async (number) => read(number).comments,
    async create(issue) {
      last ??= highest([await highestElsewhere(), ...names().keys()]);
      const number = last + 1;
      writeNewIssue(join(root, ISSUES_DIR, `${number}.md`), issue);
      names().set(number, `${number}.md`);
      last = number;
      return read(number).issue;
    },
    async comment(number, body) {
      writeRevision(read(number), { comment: body });
      parsed.delete(number);
    },
    async change(number, { add, remove, close, marker }) {
      const file = read(number);
      if (file.markers.includes(marker)) return;
      const labels = [...file.issue.labels.filter((label) => !remove.includes(label)), ...add];
      writeRevision(file, { labels, close, marker });
      parsed.delete(number);
    },
  };
}
