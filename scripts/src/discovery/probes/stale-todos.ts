import { forSessionType } from "../../config/session-config.ts";
import { git, gitBytes, gitIfAny } from "../../git/git.ts";
import { decodeText } from "../../text/decode.ts";
import { daysAgo, historyGaps, requireGit } from "../project/history.ts";
import { handwrittenCode } from "../project/open-project.ts";
import { findingAt, NO_CODE } from "../raw-findings.ts";
import type { Probe } from "../types.ts";

// The word opens its comment, or is followed by a colon or an owner; a sentence about TODOs is
// neither.
const MARKER = /\b(?:TODO|FIXME|HACK|XXX)\b(?:(?=[:(])|(?<=(?:\/\/|[#*]|--)[ \t@]*\w+)).*/g;
/** The note names an issue. */
const TRACKED = /#\d+|\b[A-Z]{2,}-\d+\b|\/issues\/\d+/;

/**
 * The texts that the files had at a commit, joined. This takes one git process, where `git blame`
 * would take one for each file.
 */
async function textAt(root: string, commit: string, paths: string[]): Promise<string> {
  const input = paths.map((path) => `${commit}:./${path}\n`).join("");
  return decodeText(await gitBytes(root, ["cat-file", "--batch"], { input })).text;
}

export const staleTodos: Probe = {
  name: "stale-todos",
  scopes: ["code"],
  async run({ project, config }) {
    // Started first, so that git works while the files are read.
    const before = `--before=${daysAgo(forSessionType(config["stale-issue-days"]))}`;
    const history = Promise.all([
      historyGaps(project),
      gitIfAny(project.root, ["rev-list", "-1", "--first-parent", before, "HEAD"]),
    ]);
    // If no TODO is found, `history` is never awaited, and its failure must not go unhandled.
    history.catch(() => undefined);

    const files = handwrittenCode(project);
    if (files.length === 0) return NO_CODE;

    const todos = files.flatMap((file) =>
      file.find(MARKER, "comment").map((match) => ({ file, match })),
    );
    if (todos.length === 0) return { findings: [] };

    requireGit(project);
    const [gaps, commit] = await history;
    if (!commit) return { findings: [], gaps };

    const [oldText, date] = await Promise.all([
      textAt(project.root, commit, [...new Set(todos.map(({ file }) => file.path))]),
      git(project.root, ["log", "-1", "--no-show-signature", "--format=%cs", commit]),
    ]);
    const old = new Set(oldText.match(MARKER)?.map((note) => note.trim()));
    const findings = todos
      .filter(({ match }) => old.has(match[0].trim()))
      .map(({ file, match: { 0: note, index } }) =>
        findingAt(file, index, {
          rule: "stale-todo",
          key: note,
          title: `Left since ${date} or before: ${note}`,
          severity: note.startsWith("FIXME") ? "medium" : "low",
          confidence: TRACKED.test(note) ? 50 : 80,
          fix: "Do it, move it to an issue, or delete the comment.",
        }),
      );

    return { findings, gaps };
  },
};
