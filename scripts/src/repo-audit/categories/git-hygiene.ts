import { lstatSync } from "node:fs";
import { join } from "node:path";
import type { Project } from "../../discovery/project/open-project.ts";
import type { AuditCheck } from "../../doctor/scoring.ts";
import { gitIfAny } from "../../git/git.ts";
import { forbids, needs, notApplicable, pathsLike, probed, type RepoCategory } from "../check.ts";

const LARGE_MB = 5;
const LITTER =
  /^(?:(?!.*fixtures?\/).*\/)?(?:(?:node_modules|__pycache__|\.venv|\.next|\.pytest_cache)\/|\.DS_Store$|Thumbs\.db$)|^(?:coverage|target)\//;
const CONFLICT = /^<{7} .*\n[\s\S]*?^={7}\n[\s\S]*?^>{7} /m;
const SAYS_NOTHING =
  /^(?:wip|fix(?:es|ed)?|updates?|changes?|stuff|tmp|temp|test|misc|\W*|(?:fixup|squash)!.*)\.?$/i;

function largeFiles({ root, files }: Project): string[] {
  return files.flatMap(({ path, tracked, text }) => {
    // Text that could be read is far under the limit.
    const size =
      text || !tracked ? 0 : (lstatSync(join(root, path), { throwIfNoEntry: false })?.size ?? 0);
    return size > LARGE_MB * 2 ** 20 ? `${path} (${Math.round(size / 2 ** 20)} MB)` : [];
  });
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
  const vague = commits.filter((commit) => SAYS_NOTHING.test(commit.replace(/^\S+ ?/, "")));
  return forbids(title, vague.length * 10 > commits.length ? vague : [], {
    status: "warn",
    fix: "Name the change in the subject.",
  });
}

export const gitHygiene: RepoCategory = {
  name: "Git Hygiene",
  async checks(facts) {
    const { project } = facts;
    if (!project.inGit) {
      return [needs("The project is in git", [], { status: "fail", fix: "Run: git init" })];
    }

    const litter = new Set(
      project.files.flatMap(({ path, tracked }) => (tracked ? (LITTER.exec(path)?.[0] ?? []) : [])),
    );
    const conflicted = project.targets.filter(
      ({ role, extension, text }) =>
        role === "own" && extension !== "md" && text.includes("<<<<<<< ") && CONFLICT.test(text),
    );
    const usesLfs = project.byPath.get(".gitattributes")?.text.includes("filter=lfs");
    const sizeTitle = `No tracked file is over ${LARGE_MB} MB`;

    return [
      needs("There is a .gitignore", pathsLike(project, /^\.gitignore$/), {
        status: "warn",
        fix: "List build output and local files in one.",
      }),
      forbids("Installed and built files are not tracked", [...litter], {
        status: "fail",
        fix: "Untrack them with git rm --cached, and ignore them.",
      }),
      usesLfs
        ? notApplicable(sizeTitle, "The project uses Git LFS.")
        : forbids(sizeTitle, largeFiles(project), {
            status: "warn",
            fix: "Keep it in Git LFS or outside git.",
          }),
      forbids(
        "No conflict markers are left",
        conflicted.map(({ path }) => path),
        { status: "fail", fix: "Finish the merge in these files." },
      ),
      await commitSubjects(project),
      probed(facts, "stale-branches", "No branch is stale"),
    ];
  },
};
