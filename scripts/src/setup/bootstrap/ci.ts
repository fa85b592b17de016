import { existsSync } from "node:fs";
import { join } from "node:path";
import { projectFiles } from "../../gate/detect/project-files.ts";
import { toolchains } from "./ci-toolchains.ts";
import { asYaml } from "./style.ts";
import { renewable } from "./template.ts";
import type { Project, Wish } from "./types.ts";

const SET_SOURCE = "Set the CI variable WAVEGATE_SOURCE to the git URL that you installed Wavegate from.";
const GITLAB_JOB_FILE = ".gitlab/ci/wavegate.yml";

/** Wavegate is cloned outside the project, where the project's own test runner and linter cannot find it. */
function gateScript(baseVariable: string, ...flags: string[]): string[] {
  const gate = [
    'node "$gate/scripts/run-quality-gate.mjs" --variant full-gate',
    '--session-start-ref "$base"',
    ...flags,
  ];
  return [
    'gate="$(mktemp -d)"',
    `base="\${${baseVariable}:-HEAD}"`,
    'git clone --quiet --depth 1 "${WAVEGATE_SOURCE:?is not set}" "$gate"',
    gate.join(" "),
  ];
}

export function githubCi(project: Project): Wish[] {
  const needs = toolchains(project);
  const versionFile = projectFiles(project.root).first(".nvmrc", ".node-version");
  const steps = [
    { uses: "actions/checkout@v4", with: { "fetch-depth": 0, "persist-credentials": false } },
    {
      uses: "actions/setup-node@v4",
      with: versionFile ? { "node-version-file": versionFile } : { "node-version": 22 },
    },
    ...needs.flatMap(({ action }) => action ?? []),
    ...needs.flatMap(({ install }) => install.map((run) => ({ run }))),
    {
      name: "Run the gate",
      env: { WAVEGATE_SOURCE: "${{ vars.WAVEGATE_SOURCE }}", BASE: "${{ github.event.pull_request.base.sha }}" },
      run: `${gateScript("BASE").join("\n")}\n`,
    },
  ];
  const workflow = {
    name: "Quality gate",
    on: ["push", "pull_request"],
    permissions: { contents: "read" },
    jobs: { gate: { "runs-on": "ubuntu-latest", steps } },
  };
  return [renewable(".github/workflows/wavegate.yml", asYaml(workflow, project.style), [SET_SOURCE])];
}

/** The job has a file of its own, so that an existing pipeline is never edited. */
export function gitlabCi(project: Project): Wish[] {
  const { root, style } = project;
  const needs = toolchains(project);
  const packages = needs.flatMap((need) => need.packages ?? []);
  const job = {
    image: "node:22-trixie",
    variables: { GIT_DEPTH: 0 },
    script: [
      ...(packages.length > 0 ? ["apt-get update", `apt-get install --yes ${packages.join(" ")}`] : []),
      ...(packages.includes("python3-venv") ? ["python3 -m venv /opt/venv", ". /opt/venv/bin/activate"] : []),
      ...needs.flatMap(({ install }) => install),
      ...gateScript("CI_MERGE_REQUEST_DIFF_BASE_SHA", "--junit gate-junit.xml", "--code-quality gate-quality.json"),
    ],
    rules: [{ if: "$CI_MERGE_REQUEST_IID" }, { if: "$CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH" }],
    artifacts: { when: "always", reports: { junit: "gate-junit.xml", codequality: "gate-quality.json" } },
  };
  const next = [
    SET_SOURCE,
    ...needs.flatMap(({ name, packages }) =>
      packages ? [] : `Give the job in ${GITLAB_JOB_FILE} an image with ${name} and Node.`,
    ),
    ...(existsSync(join(root, ".gitlab-ci.yml"))
      ? [`Add "- local: ${GITLAB_JOB_FILE}" under "include:" in .gitlab-ci.yml.`]
      : []),
  ];
  return [
    renewable(GITLAB_JOB_FILE, asYaml({ wavegate: job }, style), next),
    { kind: "new", path: ".gitlab-ci.yml", text: asYaml({ include: [{ local: GITLAB_JOB_FILE }] }, style) },
  ];
}
