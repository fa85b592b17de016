import { isObject } from "../../store/json-values.ts";
import { type CiAnalysis, type CiProblem, severeProblem } from "../ci/ci-problem.ts";
import { readGithubWorkflow } from "../ci/github-actions.ts";
import { readGitlabPipeline } from "../ci/gitlab-ci.ts";
import { deadCommands } from "../project/dead-commands.ts";
import { ignoredAmong } from "../project/history.ts";
import type { Project } from "../project/open-project.ts";
import type { ProjectFile } from "../project/project-file.ts";
import type { Probe, RawFinding } from "../types.ts";

const READ_IN_DEPTH = /^\.github\/workflows\/[^/]+\.ya?ml$|^\.gitlab-ci\.yml$/;
const OTHER_CI =
  /^(?:\.circleci\/config\.yml|\.travis\.yml|(?:azure|bitbucket)-pipelines\.yml|Jenkinsfile|\.drone\.yml|\.(?:buildkite|woodpecker|ci)\/.*|\.(?:gitea|forgejo)\/workflows\/.*)$/;

export function isCiFile({ path }: ProjectFile): boolean {
  return READ_IN_DEPTH.test(path) || OTHER_CI.test(path);
}

async function commandProblems(project: Project, { scripts }: CiAnalysis): Promise<CiProblem[]> {
  const dead = scripts.flatMap(({ keys, shell }) =>
    deadCommands(project, shell).map((command) => ({ ...command, keys })),
  );
  // A file that git ignores may be made by an earlier step.
  const built = await ignoredAmong(
    project,
    dead.map(({ path }) => path).filter((path) => path !== undefined),
  );

  return dead
    .filter(({ path }) => path === undefined || !built.has(path))
    .map(({ keys, command, reason }) => ({
      ...severeProblem("dead-command", keys, `CI runs ${command}, which cannot work`, reason),
      confidence: 75,
    }));
}

async function inFile(project: Project, file: ProjectFile): Promise<RawFinding[]> {
  const isGitlab = file.name === ".gitlab-ci.yml";
  // GitLab allows a `spec:` document before the pipeline. Blanking it keeps the line numbers.
  const text = isGitlab
    ? file.text.replace(/^spec:[\s\S]*?\n---/m, (header) => header.replace(/.+/g, ""))
    : file.text;
  const { parseLocated } = await import("../../store/yaml-document.ts");
  const { data, problems, lineOf } = parseLocated(text, file.path);

  const locate = ({ keys, ...problem }: CiProblem, line = lineOf(keys) ?? 1): RawFinding => ({
    ...problem,
    key: problem.title,
    file: file.path,
    line,
    evidence: [{ file: file.path, line, text: file.text.split("\n")[line - 1]?.trim() ?? "" }],
  });

  // GitLab accepts a repeated key, so there it is a lesser problem than broken syntax.
  const syntax = problems.find(({ message }) => !(isGitlab && message.includes("must be unique")));
  if (syntax) {
    const invalid = severeProblem(
      "invalid-yaml",
      [],
      `${file.name} is not valid YAML`,
      syntax.message,
    );
    return [locate(invalid, syntax.line)];
  }
  if (problems.length > 0) {
    const fix = "Only the last counts. Merge them.";
    const repeated = severeProblem("duplicate-key", [], `${file.name} repeats a key`, fix);
    return [locate({ ...repeated, severity: "medium" }, problems[0]?.line)];
  }
  if (!isObject(data)) return [];

  const read = isGitlab ? readGitlabPipeline : readGithubWorkflow;
  const analysis = read(project.root, data);
  const inScripts = await commandProblems(project, analysis);
  return [...analysis.problems, ...inScripts].map((problem) => locate(problem));
}

export const ciConfig: Probe = {
  name: "ci-config",
  scopes: ["infra"],
  async run({ project }) {
    const files = project.targets.filter(({ path }) => READ_IN_DEPTH.test(path));
    if (files.length === 0) {
      return { skipped: "It reads GitHub Actions and GitLab CI, and there is neither." };
    }
    return { findings: (await Promise.all(files.map((file) => inFile(project, file)))).flat() };
  },
};
