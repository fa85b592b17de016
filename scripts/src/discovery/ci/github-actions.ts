import { existsSync } from "node:fs";
import { join } from "node:path";
import type { JsonObject } from "../../store/json-values.ts";
import { isObject, listOf, objectAt } from "../../store/json-values.ts";
import type { KeyPath } from "../../store/schema-problems.ts";
import { type CiAnalysis, type CiProblem, severeProblem, toleratedFailure } from "./ci-problem.ts";

/** An expression for text that anyone can write, such as an issue's title or a branch name. */
const UNTRUSTED_EXPRESSION =
  /\$\{\{\s*(github\.(?:head_ref|event\.(?:(?:issue|pull_request|discussion|comment|review)\.(?:title|body)|pull_request\.head\.(?:ref|label)|head_commit\.message|workflow_run\.head_branch)))\s*\}\}/;

function actionProblems(
  root: string,
  step: JsonObject,
  keys: KeyPath,
  triggers: string,
): CiProblem[] {
  const uses = step.uses;
  if (typeof uses !== "string") return [];

  const at = [...keys, "uses"];
  if (uses.startsWith("./")) {
    const missing = uses.startsWith("./.github/") && !existsSync(join(root, uses));
    return missing
      ? [severeProblem("missing-action", at, `${uses} does not exist`, "Correct the path.")]
      : [];
  }
  if (/@(?:main|master|latest)$/.test(uses)) {
    const title = `${uses} follows a branch`;
    const fix = "Pin it to a release tag or a commit.";
    return [{ rule: "unpinned-action", keys: at, title, severity: "medium", confidence: 80, fix }];
  }

  const checksOutFork =
    uses.startsWith("actions/checkout@") &&
    /pull_request\.head|head_ref/.test(String(objectAt(step, "with").ref));
  if (!checksOutFork || !triggers.includes("pull_request_target")) return [];

  const title = "A fork's code is checked out in a run that has the repository's secrets";
  return [
    {
      ...severeProblem(
        "untrusted-checkout",
        at,
        title,
        "Use the pull_request trigger for this job.",
      ),
      confidence: 75,
    },
  ];
}

function scriptProblems(
  step: JsonObject,
  keys: KeyPath,
  jobName: string,
  jobMayFail: boolean,
): CiProblem[] {
  const shell = typeof step.run === "string" ? step.run : "";
  const at = [...keys, "run"];
  const problems: CiProblem[] = [];

  const pasted = UNTRUSTED_EXPRESSION.exec(shell)?.[1];
  if (pasted) {
    const title = `${pasted} is pasted into a shell command`;
    problems.push(
      severeProblem("script-injection", at, title, "Pass it through env, and quote the variable."),
    );
  }

  if (jobMayFail || step["continue-on-error"] === true) {
    problems.push(...toleratedFailure(at, jobName, shell));
  }
  return problems;
}

function workflowProblems(workflow: JsonObject): CiProblem[] {
  const problems = ["on", "jobs"]
    .filter((key) => !workflow[key])
    .map((key) =>
      severeProblem(
        "incomplete",
        [key],
        `The workflow has no "${key}"`,
        `Add "${key}", or it never runs.`,
      ),
    );

  if (workflow.permissions === "write-all") {
    const title = "The workflow's token may write everything";
    problems.push({
      ...severeProblem("write-all", ["permissions"], title, "Grant only what it needs."),
      severity: "medium",
    });
  }
  return problems;
}

function jobProblems(jobs: JsonObject, name: string): CiProblem[] {
  const job = objectAt(jobs, name);
  const keys = ["jobs", name];
  const problems: CiProblem[] = [];
  if (!job["runs-on"] && !job.uses) {
    problems.push(
      severeProblem("incomplete", keys, `Job ${name} has no runs-on`, "Name a runner."),
    );
  }

  const known = Object.keys(jobs).map((id) => id.toLowerCase());
  for (const need of listOf(job.needs)) {
    if (known.includes(String(need).toLowerCase())) continue;
    const title = `Job ${name} needs ${need}, which is no job`;
    problems.push(severeProblem("unknown-job", [...keys, "needs"], title, "Correct the name."));
  }
  return problems;
}

export function readGithubWorkflow(root: string, workflow: JsonObject): CiAnalysis {
  const jobs = objectAt(workflow, "jobs");
  const triggers = JSON.stringify(workflow.on ?? "");
  const problems = workflowProblems(workflow);
  const scripts: CiAnalysis["scripts"] = [];

  for (const name of Object.keys(jobs)) {
    const job = objectAt(jobs, name);
    const keys = ["jobs", name];
    problems.push(...jobProblems(jobs, name), ...actionProblems(root, job, keys, triggers));

    const steps = listOf(job.steps).map((step) => (isObject(step) ? step : {}));
    // A job that checks out another repository may run that repository's scripts.
    const runsOurCode = !steps.some((step) => objectAt(step, "with").repository);
    for (const [index, step] of steps.entries()) {
      const at = [...keys, "steps", index];
      problems.push(
        ...actionProblems(root, step, at, triggers),
        ...scriptProblems(step, at, name, job["continue-on-error"] === true),
      );
      if (runsOurCode && typeof step.run === "string") {
        scripts.push({ keys: [...at, "run"], shell: step.run });
      }
    }
  }

  return { problems, scripts };
}
