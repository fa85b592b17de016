import { isObject } from "../../store/json-values.ts";
import { broken, type CiFault, type CiReading } from "../ci/ci-fault.ts";
import { readGithubWorkflow } from "../ci/github-actions.ts";
import { readGitlabPipeline } from "../ci/gitlab-ci.ts";
import { deadCommands } from "../project/dead-commands.ts";
import { ignoredAmong } from "../project/history.ts";
import type { Project } from "../project/open-project.ts";
import type { ProjectFile } from "../project/project-file.ts";
import type { Lead, Probe } from "../types.ts";

const READ_IN_DEPTH = /^\.github\/workflows\/[^/]+\.ya?ml$|^\.gitlab-ci\.yml$/;
const OTHER_CI =
  /^(?:\.circleci\/config\.yml|\.travis\.yml|(?:azure|bitbucket)-pipelines\.yml|Jenkinsfile|\.drone\.yml|\.(?:buildkite|woodpecker|ci)\/.*|\.(?:gitea|forgejo)\/workflows\/.*)$/;

export function isCiFile({ path }: ProjectFile): boolean {
  return READ_IN_DEPTH.test(path) || OTHER_CI.test(path);
}

async function commandFaults(project: Project, { scripts }: CiReading): Promise<CiFault[]> {
  const dead = scripts.flatMap(({ keys, shell }) =>
    deadCommands(project, shell).map((command) => ({ ...command, keys })),
  );
  const built = await ignoredAmong(
    project,
    dead.flatMap(({ path }) => path ?? []),
  );

  return dead
    .filter(({ path }) => path === undefined || !built.has(path))
    .map(({ keys, command, reason }) => ({
      ...broken("dead-command", keys, `CI runs ${command}, which cannot work`, reason),
      confidence: 75,
    }));
}

async function inFile(project: Project, file: ProjectFile): Promise<Lead[]> {
  const isGitlab = file.name === ".gitlab-ci.yml";
  // GitLab allows a header document before the pipeline.
  const text = isGitlab
    ? file.text.replace(/^spec:[\s\S]*?\n---/m, (header) => header.replace(/.+/g, ""))
    : file.text;
  const { parseLocated } = await import("../../store/yaml-document.ts");
  const { data, problems, lineOf } = parseLocated(text, file.path);

  const lead = ({ keys, ...fault }: CiFault, line = lineOf(keys) ?? 1): Lead => ({
    ...fault,
    key: fault.title,
    file: file.path,
    line,
    evidence: [{ file: file.path, line, text: file.text.split("\n")[line - 1]?.trim() ?? "" }],
  });

  const syntax = problems.find(({ message }) => !(isGitlab && message.includes("must be unique")));
  if (syntax) {
    return [
      lead(
        broken("invalid-yaml", [], `${file.name} is not valid YAML`, syntax.message),
        syntax.line,
      ),
    ];
  }
  if (problems.length > 0) {
    return [
      lead(
        {
          ...broken(
            "duplicate-key",
            [],
            `${file.name} repeats a key`,
            "Only the last counts. Merge them.",
          ),
          severity: "medium",
        },
        problems[0]?.line,
      ),
    ];
  }
  if (!isObject(data)) return [];

  const reading = (isGitlab ? readGitlabPipeline : readGithubWorkflow)(project.root, data);
  return [...reading.faults, ...(await commandFaults(project, reading))].map((fault) =>
    lead(fault),
  );
}

export const ciConfig: Probe = {
  name: "ci-config",
  scopes: ["infra"],
  async run({ project }) {
    const files = project.targets.filter(({ path }) => READ_IN_DEPTH.test(path));
    if (files.length === 0) {
      return { skipped: "It reads GitHub Actions and GitLab CI, and there is neither." };
    }
    return { leads: (await Promise.all(files.map((file) => inFile(project, file)))).flat() };
  },
};
