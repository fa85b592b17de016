import { statSync } from "node:fs";
import { join } from "node:path";
import { projectFiles } from "../gate/detect/project-files.ts";
import { gitIfAny } from "../git/git.ts";
import { listRemotes, usualRemote } from "../git/remotes.ts";
import { listIfPresent } from "../store/files.ts";
import { githubCi, gitlabCi } from "./ci.ts";
import { renewable, template } from "./template.ts";
import type { BootstrapProject, FilePlan } from "./types.ts";

const CHANGELOG_NAME = /^(?:changelog|changes|history|news)(?:\.(?:md|rst|txt))?$|^\.changeset$/i;

const ISSUE_KINDS = [
  { file: "bug", name: "Bug", about: "Something does not work" },
  { file: "feature", name: "Feature", about: "Something is missing" },
];

/**
 * As for the tracker, a remote that is not GitHub's is GitLab's. With no remote, the project's
 * files decide.
 */
async function isOnGitlab({ root, config: { values } }: BootstrapProject): Promise<boolean> {
  if (values.vcs === "github" || values.vcs === "gitlab") return values.vcs === "gitlab";

  const remote = usualRemote(await listRemotes(root));
  const url = (remote && (await gitIfAny(root, ["remote", "get-url", remote]))) ?? "";
  const host = /^(?:\w+:\/\/)?(?:[^@/]*@)?([^:/]{2,})[:/]/.exec(url)?.[1];
  const files = projectFiles(root);
  if (host && /github|gitlab/i.test(host)) return /gitlab/i.test(host);
  if (values["gitlab-host"] || files.first(".gitlab-ci.yml", ".gitlab")) return true;

  return host !== undefined && !files.first(".github");
}

/**
 * The entries of these folders whose names match. A matching folder is replaced by its own entries.
 */
function findEntries(root: string, folders: string[], name: RegExp): string[] {
  const paths = folders.flatMap((folder) =>
    listIfPresent(join(root, folder))
      .filter((entry) => name.test(entry))
      .map((entry) => folder + entry),
  );
  return paths.flatMap((path) =>
    statSync(join(root, path), { throwIfNoEntry: false })?.isDirectory()
      ? listIfPresent(join(root, path)).map((entry) => `${path}/${entry}`)
      : path,
  );
}

/** A project that has templates of one kind, under whatever name, gets no more of that kind. */
function unlessPresent(present: string[], plans: FilePlan[]): FilePlan[] {
  const theirs = present.find((path) => !plans.some((plan) => plan.path === path));
  return theirs ? [{ kind: "leave", path: theirs, reason: "The project has its own." }] : plans;
}

function githubTemplates(root: string): FilePlan[] {
  const folders = ["", ".github/", "docs/"];
  const issues = ISSUE_KINDS.map(({ file, name, about }) =>
    renewable(
      `.github/ISSUE_TEMPLATE/${file}.md`,
      `---\nname: ${name}\nabout: ${about}\nlabels: ${file}\n---\n\n${template(`${file}.md`)}`,
    ),
  );

  const change = renewable(".github/pull_request_template.md", template("change.md"));
  return [
    ...unlessPresent(findEntries(root, folders, /^issue_template/i), issues),
    ...unlessPresent(findEntries(root, folders, /^pull_request_template/i), [change]),
  ];
}

function gitlabTemplates(root: string): FilePlan[] {
  const issues = ISSUE_KINDS.map(({ file, name }) =>
    renewable(`.gitlab/issue_templates/${name}.md`, `${template(`${file}.md`)}\n/label ~${file}\n`),
  );
  const change = renewable(".gitlab/merge_request_templates/Default.md", template("change.md"));

  return [
    ...unlessPresent(findEntries(root, [".gitlab/"], /^issue_templates$/), issues),
    ...unlessPresent(findEntries(root, [".gitlab/"], /^merge_request_templates$/), [change]),
  ];
}

/** The files of the `deep` tier: CI, issue and pull request templates, and a changelog. */
export async function forgeFiles(project: BootstrapProject): Promise<FilePlan[]> {
  const { root } = project;
  const changelog: FilePlan = { kind: "new", path: "CHANGELOG.md", text: template("changelog.md") };
  const forForge = (await isOnGitlab(project))
    ? [...gitlabCi(project), ...gitlabTemplates(root)]
    : [...githubCi(project), ...githubTemplates(root)];

  return [...forForge, ...unlessPresent(findEntries(root, [""], CHANGELOG_NAME), [changelog])];
}
