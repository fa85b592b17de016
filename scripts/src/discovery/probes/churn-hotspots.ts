import { git } from "../../git/git.ts";
import { daysAgo, historyGaps, requireGit } from "../project/history.ts";
import { groupBy, productCode } from "../project/open-project.ts";
import type { ProjectFile } from "../project/project-file.ts";
import { NO_CODE } from "../raw-findings.ts";
import type { Probe, RawFinding } from "../types.ts";

const DAYS = 90;
const LEAST_COMMITS = 10;
const LEAST_LINES = 100;
const MOST_HOTSPOTS = 10;
/** A commit with more files than this is a mass rename or a reformatting, and is not counted. */
const MOST_FILES_IN_COMMIT = 50;
/** A repository with no commit yet gives an empty log, not an error. */
const HEAD_IF_ANY = ["--ignore-missing", "HEAD", "--"];
const IS_FIX = /\b(?:fix(?:e[sd])?|bug|hotfix|revert|regression)\b/i;

async function recentChanges(root: string): Promise<{ path: string; subject: string }[]> {
  const options = [
    "-z",
    "--name-only",
    "--relative",
    "--no-merges",
    "--no-renames",
    "--no-show-signature",
  ];

  const log = await git(root, [
    "log",
    ...options,
    "--max-count=5000",
    `--since=${daysAgo(DAYS)}`,
    "--format=%x01%s",
    ...HEAD_IF_ANY,
  ]);

  return log.split("\x01").flatMap((commit) => {
    const [subject = "", ...paths] = commit.split(/\0\n?/).slice(0, -1);
    return paths.length > MOST_FILES_IN_COMMIT ? [] : paths.map((path) => ({ path, subject }));
  });
}

function hotspot(file: ProjectFile, commits: { subject: string }[], median: number): RawFinding {
  const fixes = commits.filter(({ subject }) => IS_FIX.test(subject));
  const fragile = fixes.length * 3 >= commits.length;
  return {
    rule: "hotspot",
    key: "",
    title: `${file.name} changed in ${commits.length} commits in ${DAYS} days`,
    severity: fragile ? "medium" : "low",
    confidence: fragile ? 80 : 60,
    file: file.path,
    evidence: [
      {
        file: file.path,
        text: `${fixes.length} of them were fixes; the median changed file had ${median}`,
      },
      ...fixes.slice(0, 3).map(({ subject }) => ({ text: subject })),
    ],
    fix: "Look for the reason that it keeps changing: split it, or test what keeps breaking.",
  };
}

export const churnHotspots: Probe = {
  name: "churn-hotspots",
  scopes: ["arch"],
  async run({ project }) {
    requireGit(project);
    const [changes, gaps] = await Promise.all([recentChanges(project.root), historyGaps(project)]);
    if (productCode(project).length === 0) return NO_CODE;

    const byPath = groupBy(changes, ({ path }) => path);
    const counts = [...byPath.values()].map(({ length }) => length).sort((a, b) => a - b);
    const median = counts[Math.floor((counts.length - 1) / 2)] ?? 0;

    const findings = productCode(project)
      .filter(({ path }) => byPath.has(path))
      .map((file) => ({ file, commits: byPath.get(file.path) ?? [] }))
      .filter(
        ({ file, commits }) =>
          commits.length >= Math.max(LEAST_COMMITS, median * 3) && file.isLongerThan(LEAST_LINES),
      )
      .sort((a, b) => b.commits.length - a.commits.length)
      .slice(0, MOST_HOTSPOTS)
      .map(({ file, commits }) => hotspot(file, commits, median));

    return { findings, gaps };
  },
};
