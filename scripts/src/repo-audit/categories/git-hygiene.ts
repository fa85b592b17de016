import { lstatSync } from "node:fs";
import { join } from "node:path";
import type { Project } from "../../discovery/project/open-project.ts";
import type { AuditCheck } from "../../doctor/scoring.ts";
import { gitIfAny } from "../../git/git.ts";
import {
  notApplicable,
  pathsLike,
  probeCheck,
  type RepoCategory,
  requireAny,
  requireNone,
} from "../check.ts";

const LARGE_MB = 5;
/**
 * Installed packages, caches and build output. The match ends at the folder, so each is named once.
 */
const NOT_FOR_GIT =
  /^(?:(?!.*fixtures?\/).*\/)?(?:(?:node_modules|__pycache__|\.venv|\.next|\.pytest_cache)\/|\.DS_Store$|Thumbs\.db$)|^(?:coverage|target)\//;
const CONFLICT = /^<{7} .*\n[\s\S]*?^={7}\n[\s\S]*?^>{7} /m;
const VAGUE_SUBJECT =
  /^(?:wip|fix(?:es|ed)?|updates?|changes?|stuff|tmp|temp|test|misc|\W*|(?:fixup|squash)!.*)\.?$/i;

function largeFiles({ root, files }: Project): string[] {
  const large: string[] = [];
  for (const { path, tracked, text } of files) {
    // A file whose text could be read is far under the limit.
    if (text || !tracked) continue;

    const size = lstatSync(join(root, path), { throwIfNoEntry: false })?.size ?? 0;
    const megabytes = size / 2 ** 20;
    if (megabytes > LARGE_MB) large.push(`${path} (${Math.round(megabytes)} MB)`);
  }
  return large;
}

function trackedByMistake({ files }: Project): string[] {
  const matches = files
    .filter(({ tracked }) => tracked)
    .map(({ path }) => NOT_FOR_GIT.exec(path)?.[0])
    .filter((match) => match !== undefined);
  return [...new Set(matches)];
}

async function commitSubjects({ root }: Project): Promise<AuditCheck> {
  const title = "Commit subjects say what changed";
  const log = await gitIfAny(root, [
    "log",
    "--max-count=50",
    "--no-merges",
    "--no-show-signature",
    "--format=%h %s",
  ]);
  if (!log) return notApplicable(title, "There are no commits.");

  const commits = log.split("\n");
  const vague = commits.filter((commit) => VAGUE_SUBJECT.test(commit.replace(/^\S+ ?/, "")));
  const isOverATenth = vague.length * 10 > commits.length;

  return requireNone(title, isOverATenth ? vague : [], {
    status: "warn",
    fix: "Name the change in the subject.",
  });
}

export const gitHygiene: RepoCategory = {
  name: "Git Hygiene",
  async checks(facts) {
    const { project } = facts;
    if (!project.inGit) {
      return [requireAny("The project is in git", [], { status: "fail", fix: "Run: git init" })];
    }

    const conflicted = project.targets.filter(
      ({ role, extension, text }) =>
        role === "own" && extension !== "md" && text.includes("<<<<<<< ") && CONFLICT.test(text),
    );
    const usesLfs = project.byPath.get(".gitattributes")?.text.includes("filter=lfs");
    const sizeTitle = `No tracked file is over ${LARGE_MB} MB`;

    return [
      requireAny("There is a .gitignore", pathsLike(project, /^\.gitignore$/), {
        status: "warn",
        fix: "List build output and local files in one.",
      }),
      requireNone("Installed and built files are not tracked", trackedByMistake(project), {
        status: "fail",
        fix: "Untrack them with git rm --cached, and ignore them.",
      }),
      usesLfs
        ? notApplicable(sizeTitle, "The project uses Git LFS.")
        : requireNone(sizeTitle, largeFiles(project), {
            status: "warn",
            fix: "Keep it in Git LFS or outside git.",
          }),
      requireNone(
        "No conflict markers are left",
        conflicted.map(({ path }) => path),
        { status: "fail", fix: "Finish the merge in these files." },
      ),
      await commitSubjects(project),
      probeCheck(facts, "stale-branches", "No branch is stale"),
    ];
  },
};
