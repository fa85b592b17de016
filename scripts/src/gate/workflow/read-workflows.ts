// Reads a project's CI files into jobs of shell commands. Nothing here decides what is run.
import { join } from "node:path";
import { isObject, type JsonObject, listOf, objectAt } from "../../store/json-values.ts";
import { projectFiles } from "../detect/project-files.ts";

const WORKFLOWS = ".github/workflows";
const SHIPS = /release|publish|deploy|pages|nightly|autofix|preview|bench|codeql|fuzz|\bcd\b/i;
/** A condition under which a step does not run for an ordinary change on Linux. */
const UNUSUAL =
  /github\.(ref|event|head_ref|actor)|inputs\.|secrets\.|failure\(|(==|startsWith\(|contains\()[^&|]*(windows|mac|nightly|beta)|!= *'(linux|ubuntu)|^false$/i;
const MOST_COMBINATIONS = 12;

export interface CiStep {
  /** Shell text; undefined for a step that only names an action or a workflow. */
  run?: string;
  uses?: string;
  /** Relative to the repository. */
  folder: string;
  env: Record<string, string>;
  /** Why it is only evidence, and cannot be run here. */
  obstacle?: string;
}

export interface CiJob {
  /** The CI file, relative to the repository. */
  file: string;
  steps: CiStep[];
  /** It stands for a file in which no job could be read. */
  isUnreadable?: boolean;
}

function readYaml(text: string): JsonObject {
  // Planning is synchronous, and a project with no workflow should not pay for loading the parser.
  const { parse }: typeof import("yaml") = require("yaml");
  try {
    return objectAt(parse(text, { merge: true, logLevel: "error", uniqueKeys: false }));
  } catch {
    return {};
  }
}

/** Variables with a plain value. Those that locate programs, servers or accounts belong to CI. */
function plainVariables(...tables: unknown[]): Record<string, string> {
  const entries = tables.flatMap((table) => Object.entries(objectAt(table)));
  const isForCi =
    /^(CI|CC|CXX|HOME|SHELL|ENV|BASH_ENV|(GIT|GH|LD|DYLD|npm)_?.*)$|PATH|HOME|DIR|TOKEN|UR[LI]|HOST|PROXY|COLOR|CACHE|VERSION|INCREMENTAL/i;
  return Object.fromEntries(
    entries
      .filter(
        ([name, value]) =>
          !isForCi.test(name) && typeof value !== "object" && !`${value}`.includes("$"),
      )
      .map(([name, value]) => [name, `${value}`]),
  );
}

/** A step once for each value of the matrix keys that its command or folder names. */
function overMatrix(step: CiStep, matrix: JsonObject): CiStep[] {
  const [expression, key = ""] =
    /\$\{\{\s*matrix\.([\w-]+)\s*\}\}/.exec(`${step.run} ${step.folder}`) ?? [];
  const values = [
    ...listOf(matrix[key]),
    ...listOf(matrix.include).map((row) => objectAt(row)[key]),
  ];
  const plain = [...new Set(values)].filter(
    (value) => typeof value === "string" && !value.includes("$"),
  );
  if (!expression || plain.length === 0) return [step];

  return plain
    .flatMap((value) => {
      const fill = (text: string): string => text.replaceAll(expression, () => `${value}`);
      return overMatrix({ ...step, run: fill(step.run ?? ""), folder: fill(step.folder) }, matrix);
    })
    .slice(0, MOST_COMBINATIONS);
}

function githubObstacle(job: JsonObject, step: JsonObject): string | undefined {
  if (job.services) return "its job starts services";
  if (/"GO(OS|ARCH)"/.test(JSON.stringify([job.env, step.env]))) return "it is for another system";
  if (
    /secrets\.(?!GITHUB_TOKEN|CODECOV|COVERALLS|NX_|TURBO_)/.test(
      JSON.stringify([job.env, step.env]),
    )
  ) {
    return "it needs CI's secrets";
  }
  if (/^(windows|macos)/.test(`${job["runs-on"]}`)) return "its job is for another system";
  if ([job, step].some((holder) => holder["continue-on-error"] === true)) return "CI lets it fail";
  if ([job, step].some((holder) => UNUSUAL.test(`${holder.if ?? ""}`)))
    return "CI runs it only sometimes";

  const setUp = listOf(job.steps).map(
    (other) => `${objectAt(other).uses} ${objectAt(other, "with").toolchain}`,
  );
  return setUp.some((text) => text.includes("nightly"))
    ? "it needs a nightly toolchain"
    : undefined;
}

function githubSteps(repo: string, workflow: JsonObject, job: JsonObject): CiStep[] {
  if (job.uses) return [{ uses: `${job.uses}`, folder: ".", env: {} }];

  const defaults = {
    ...objectAt(workflow, "defaults", "run"),
    ...objectAt(job, "defaults", "run"),
  };
  // An action in the repository itself often holds the install and the build.
  const opened = listOf(job.steps).flatMap((step) => {
    const { uses } = objectAt(step);
    if (typeof uses !== "string" || !/^\.\/(?!\.\.)/.test(uses)) return [step];
    const action = readYaml(projectFiles(repo).text(`${uses}/action.yml`, `${uses}/action.yaml`));
    return listOf(objectAt(action, "runs").steps ?? step);
  });

  return opened.filter(isObject).flatMap((step) => {
    const folder = `${step["working-directory"] ?? defaults["working-directory"] ?? "."}`;
    return overMatrix(
      {
        ...(step.run === undefined ? { uses: `${step.uses}` } : { run: `${step.run}` }),
        folder: folder.replace(/^\$\{\{\s*github\.workspace\s*\}\}/, "."),
        env: plainVariables(workflow.env, job.env, step.env),
        obstacle: githubObstacle(job, step),
      },
      objectAt(job, "strategy", "matrix"),
    );
  });
}

/** Whether a workflow judges changes, as opposed to shipping them or running by the clock. */
function judgesChanges(name: string, { on }: JsonObject): boolean {
  const events = isObject(on) ? Object.keys(on) : listOf(on);
  if (SHIPS.test(name) && !/\b(ci|tests?)\b/i.test(name)) return false;

  const push = objectAt(on, "push");
  const isForTags = push.tags !== undefined && push.branches === undefined;
  return events.some(
    (event) =>
      /^(pull_request|merge_group|workflow_call)$/.test(`${event}`) ||
      (event === "push" && !isForTags),
  );
}

function githubJobs(repo: string): CiJob[] {
  const files = projectFiles(join(repo, WORKFLOWS));
  return files.names
    .filter((name) => /\.ya?ml$/.test(name))
    .sort()
    .flatMap((name): CiJob[] => {
      const workflow = readYaml(files.text(name));
      if (!workflow.jobs || !workflow.on)
        return [{ file: `${WORKFLOWS}/${name}`, steps: [], isUnreadable: true }];
      if (!judgesChanges(name, workflow)) return [];

      return Object.entries(objectAt(workflow, "jobs"))
        .filter(([id, job]) => !objectAt(job).environment && (!SHIPS.test(id) || /test/i.test(id)))
        .map(([, job]) => ({
          file: `${WORKFLOWS}/${name}`,
          steps: githubSteps(repo, workflow, objectAt(job)),
        }));
    });
}

function gitlabJobs(repo: string): CiJob[] {
  const file = ".gitlab-ci.yml";
  const text = projectFiles(repo).text(file);
  const pipeline = text ? readYaml(text) : {};
  if (text && Object.keys(pipeline).length === 0) return [{ file, steps: [], isUnreadable: true }];

  const included = pipeline.include
    ? [{ file, steps: [{ uses: "include", folder: ".", env: {} }] }]
    : [];

  const jobs = Object.entries(pipeline).flatMap(([id, own]) => {
    const parents = listOf(objectAt(own).extends).map((name) => objectAt(pipeline, `${name}`));
    const { before_script, services } = pipeline;
    const job: JsonObject = Object.assign(
      { before_script, services },
      objectAt(pipeline, "default"),
      ...parents,
      objectAt(own),
    );
    if (id.startsWith(".") || !job.script || job.environment || SHIPS.test(`${id} ${job.stage}`))
      return [];

    let obstacle: string | undefined;
    if (job.allow_failure === true || job.when === "manual") obstacle = "CI lets it fail";
    if (job.services) obstacle = "its job starts services";
    // All lines of a job share one shell, so a `cd` lasts.
    const run = [job.before_script, job.script].flatMap(listOf).flat().join("\n");
    const env = plainVariables(pipeline.variables, job.variables);
    return [{ file, steps: [{ run, folder: ".", env, obstacle }] }];
  });
  return [...included, ...jobs];
}

/** The jobs that GitHub Actions and GitLab CI run for a change. */
export const readCiJobs = (repo: string): CiJob[] => [...githubJobs(repo), ...gitlabJobs(repo)];
