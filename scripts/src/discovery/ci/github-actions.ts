import { existsSync } from "node:fs";
import { join } from "node:path";
import type { JsonObject } from "../../store/json-values.ts";
import { isObject, listOf, tableAt } from "../../store/json-values.ts";
import type { KeyPath } from "../../store/schema-problems.ts";
import { broken, type CiFault, type CiReading, toleratedFailure } from "./ci-fault.ts";

const OUTSIDERS_TEXT =
  /\$\{\{\s*(github\.(?:head_ref|event\.(?:(?:issue|pull_request|discussion|comment|review)\.(?:title|body)|pull_request\.head\.(?:ref|label)|head_commit\.message|workflow_run\.head_branch)))\s*\}\}/;

function actionFaults(root: string, step: JsonObject, keys: KeyPath, triggers: string): CiFault[] {
  const uses = step.uses;
  if (typeof uses !== "string") return [];

  const at = [...keys, "uses"];
  if (uses.startsWith("./")) {
    const missing = uses.startsWith("./.github/") && !existsSync(join(root, uses));
    return missing
      ? [broken("missing-action", at, `${uses} does not exist`, "Correct the path.")]
      : [];
  }
  if (/@(?:main|master|latest)$/.test(uses)) {
    const fix = "Pin it to a release tag or a commit.";
    return [
      {
        rule: "unpinned-action",
        keys: at,
        title: `${uses} follows a branch`,
        severity: "medium",
        confidence: 80,
        fix,
      },
    ];
  }

  const checksOutFork =
    uses.startsWith("actions/checkout@") &&
    /pull_request\.head|head_ref/.test(String(tableAt(step, "with").ref));
  if (!checksOutFork || !triggers.includes("pull_request_target")) return [];

  const title = "A fork's code is checked out in a run that has the repository's secrets";
  return [
    {
      ...broken("untrusted-checkout", at, title, "Use the pull_request trigger for this job."),
      confidence: 75,
    },
  ];
}

function scriptFaults(step: JsonObject, keys: KeyPath, name: string, tolerant: boolean): CiFault[] {
  const shell = typeof step.run === "string" ? step.run : "";
  const pasted = OUTSIDERS_TEXT.exec(shell)?.[1];
  const title = `${pasted} is pasted into a shell command`;

  return [
    ...(pasted
      ? [
          broken(
            "script-injection",
            [...keys, "run"],
            title,
            "Pass it through env, and quote the variable.",
          ),
        ]
      : []),
    ...(tolerant || step["continue-on-error"] === true
      ? toleratedFailure([...keys, "run"], name, shell)
      : []),
  ];
}

export function readGithubWorkflow(root: string, workflow: JsonObject): CiReading {
  const { faults, scripts }: CiReading = { faults: [], scripts: [] };
  for (const key of ["on", "jobs"].filter((name) => !workflow[name])) {
    faults.push(
      broken(
        "incomplete",
        [key],
        `The workflow has no "${key}"`,
        `Add "${key}", or it never runs.`,
      ),
    );
  }

  if (workflow.permissions === "write-all") {
    const title = "The workflow's token may write everything";
    faults.push({
      ...broken("write-all", ["permissions"], title, "Grant only what it needs."),
      severity: "medium",
    });
  }

  const jobs = tableAt(workflow, "jobs");
  const triggers = JSON.stringify(workflow.on ?? "");
  for (const name of Object.keys(jobs)) {
    const job = tableAt(jobs, name);
    const keys = ["jobs", name];
    if (!job["runs-on"] && !job.uses) {
      faults.push(broken("incomplete", keys, `Job ${name} has no runs-on`, "Name a runner."));
    }

    const known = Object.keys(jobs).map((id) => id.toLowerCase());
    for (const need of listOf(job.needs).filter(
      (other) => !known.includes(String(other).toLowerCase()),
    )) {
      faults.push(
        broken(
          "unknown-job",
          [...keys, "needs"],
          `Job ${name} needs ${need}, which is no job`,
          "Correct the name.",
        ),
      );
    }

    faults.push(...actionFaults(root, job, keys, triggers));
    const steps = listOf(job.steps).map((step) => (isObject(step) ? step : {}));
    // With another repository checked out, the commands may be that one's.
    const runsOurCode = !steps.some((step) => tableAt(step, "with").repository);
    steps.forEach((step, index) => {
      const at = [...keys, "steps", index];
      faults.push(
        ...actionFaults(root, step, at, triggers),
        ...scriptFaults(step, at, name, job["continue-on-error"] === true),
      );
      if (runsOurCode && typeof step.run === "string") {
        scripts.push({ keys: [...at, "run"], shell: step.run });
      }
    });
  }

  return { faults, scripts };
}
