import { forSessionType } from "../../config/session-config.ts";
import { git, gitBytes, gitIfAny } from "../../git/git.ts";
import { decodeText } from "../../text/decode.ts";
import { leadAt, NO_CODE } from "../leads.ts";
import { daysAgo, historyGaps, requireGit } from "../project/history.ts";
import { writtenCode } from "../project/open-project.ts";
import type { Probe } from "../types.ts";

// The word opens its comment, or is followed by a colon or an owner; a sentence about TODOs is neither.
const MARKER = /\b(?:TODO|FIXME|HACK|XXX)\b(?:(?=[:(])|(?<=(?:\/\/|[#*]|--)[ \t@]*\w+)).*/g;
const TRACKED = /#\d+|\b[A-Z]{2,}-\d+\b|\/issues\/\d+/;

/** The text that the files had at a commit, all in one. One process, where blame would take one a file. */
async function textAt(root: string, commit: string, paths: string[]): Promise<string> {
  const input = paths.map((path) => `${commit}:./${path}\n`).join("");
  return decodeText(await gitBytes(root, ["cat-file", "--batch"], { input })).text;
}

export const staleTodos: Probe = {
  name: "stale-todos",
  scopes: ["code"],
  async run({ project, config }) {
    // Asked first, so that git works while the files are read.
    const before = `--before=${daysAgo(forSessionType(config["stale-issue-days"]))}`;
    const history = Promise.all([
      historyGaps(project),
      gitIfAny(project.root, ["rev-list", "-1", "--first-parent", before, "HEAD"]),
    ]);

    // A fault counts only where the answer is needed.
    history.catch(() => undefined);
    const files = writtenCode(project);
    if (files.length === 0) return NO_CODE;

    const todos = files.flatMap((file) =>
      file.find(MARKER, "comment").map((match) => ({ file, match })),
    );
    if (todos.length === 0) return { leads: [] };

    requireGit(project);
    const [gaps, commit] = await history;
    if (!commit) return { leads: [], gaps };

    const [then, date] = await Promise.all([
      textAt(project.root, commit, [...new Set(todos.map(({ file }) => file.path))]),
      git(project.root, ["log", "-1", "--no-show-signature", "--format=%cs", commit]),
    ]);
    const old = new Set(then.match(MARKER)?.map((note) => note.trim()));
    const leads = todos
      .filter(({ match }) => old.has(match[0].trim()))
      .map(({ file, match: { 0: note, index } }) =>
        leadAt(file, index, {
          rule: "stale-todo",
          key: note,
          title: `Left since ${date} or before: ${note}`,
          severity: note.startsWith("FIXME") ? "medium" : "low",
          confidence: TRACKED.test(note) ? 50 : 80,
          fix: "Do it, move it to an issue, or delete the comment.",
        }),
      );

    return { leads, gaps };
  },
};
