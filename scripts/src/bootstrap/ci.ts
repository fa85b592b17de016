import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { projectFiles } from "../gate/detect/project-files.ts";
import { pluginPath } from "../process/plugin.ts";
import { toolchains } from "./ci-toolchains.ts";
import { asYaml } from "./style.ts";
import { renewable } from "./template.ts";
import type { BootstrapProject, FilePlan } from "./types.ts";

const SET_SOURCE =
  "Set the CI variable WAVEGATE_REPOSITORY to the git address that you installed Wavegate from.";
const GITLAB_JOB_FILE = ".gitlab/ci/wavegate.yml";
/**
 * `uses` takes no variable, so the action is cloned: beside the project, where its tests and linter
 * cannot find it.
 */
const ACTION_FOLDER = "../.wavegate";

const FETCH_ACTION = {
  name: "Fetch Wavegate",
  env: {
    WAVEGATE_REPOSITORY: "${{ vars.WAVEGATE_REPOSITORY }}",
    WAVEGATE_REF: "${{ vars.WAVEGATE_REF }}",
  },
  run: [
    `rm -rf ${ACTION_FOLDER}`,
    `git clone --quiet --depth 1 --branch "\${WAVEGATE_REF:-main}" -- "\${WAVEGATE_REPOSITORY:?is not set}" ${ACTION_FOLDER}\n`,
  ].join("\n"),
};

export function githubCi(project: BootstrapProject): FilePlan[] {
  const needs = toolchains(project);
  const versionFile = projectFiles(project.root).first(".nvmrc", ".node-version");
  const steps = [
    { uses: "actions/checkout@v4", with: { "fetch-depth": 0, "persist-credentials": false } },
    {
      uses: "actions/setup-node@v4",
      with: versionFile ? { "node-version-file": versionFile } : { "node-version": 22 },
    },
    ...needs.map(({ action }) => action).filter((action) => action !== undefined),
    ...needs.flatMap(({ install }) => install.map((run) => ({ run }))),
    FETCH_ACTION,
    { name: "Run the gate", uses: `./${ACTION_FOLDER}` },
  ];

  const workflow = {
    name: "Quality gate",
    on: ["push", "pull_request"],
    permissions: { contents: "read" },
    jobs: { gate: { "runs-on": "ubuntu-latest", steps } },
  };
  const next = [SET_SOURCE, ...needs.flatMap((need) => need.next ?? [])];

  return [renewable(".github/workflows/wavegate.yml", asYaml(workflow, project.style), next)];
}

/**
 * The template's job, with its script joined into one block of text. In a list, the YAML library
 * and Prettier indent such blocks differently, and the project's format check would fail.
 */
function gitlabTemplate(): object {
  const text = readFileSync(pluginPath("templates", "ci", "gitlab-gate.yml"), "utf8");
  const job: { script: string[] } = parse(text)[".wavegate"];
  return { ...job, script: job.script.map((step) => `${step.trimEnd()}\n`).join("") };
}

/** The job has a file of its own, so that an existing pipeline is never edited. */
export function gitlabCi(project: BootstrapProject): FilePlan[] {
  const { root, style } = project;
  const needs = toolchains(project);
  const packages = needs.flatMap((need) => need.packages ?? []);
  const job = {
    extends: ".wavegate",
    image: "node:22-trixie",
    before_script: [
      ...(packages.length > 0
        ? ["apt-get update", `apt-get install --yes ${packages.join(" ")}`]
        : []),
      ...(packages.includes("python3-venv")
        ? ["python3 -m venv /opt/venv", ". /opt/venv/bin/activate"]
        : []),
      ...needs.flatMap(({ install }) => install),
    ],
    rules: [{ if: "$CI_MERGE_REQUEST_IID" }, { if: "$CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH" }],
  };

  const next = [
    SET_SOURCE,
    ...needs.flatMap((need) => need.next ?? []),
    ...needs
      .filter((need) => need.packages === undefined)
      .map(({ name }) => `Give the job in ${GITLAB_JOB_FILE} an image with ${name} and Node.`),
    ...(existsSync(join(root, ".gitlab-ci.yml"))
      ? [`Add "- local: ${GITLAB_JOB_FILE}" under "include:" in .gitlab-ci.yml.`]
      : []),
  ];

  return [
    renewable(
      GITLAB_JOB_FILE,
      asYaml({ ".wavegate": gitlabTemplate(), wavegate: job }, style),
      next,
    ),
    {
      kind: "new",
      path: ".gitlab-ci.yml",
      text: asYaml({ include: [{ local: GITLAB_JOB_FILE }] }, style),
    },
  ];
}
