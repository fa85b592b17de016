import { existsSync } from "node:fs";
import { join } from "node:path";
import type { JsonObject } from "../../store/json-values.ts";
import { isObject, listOf, objectAt } from "../../store/json-values.ts";
import { type CiAnalysis, type CiProblem, severeProblem, toleratedFailure } from "./ci-problem.ts";

const NOT_JOBS =
  /^(?:\..*|default|include|stages|variables|workflow|image|services|cache|before_script|after_script|spec)$/;
const DEFAULT_STAGES = ["build", "test", "deploy"];

/** A pattern, a variable or a URL: no single path that could be looked up. */
const NOT_A_PLAIN_PATH = /[*$:]/;

function missingIncludes(root: string, pipeline: JsonObject): CiProblem[] {
  return listOf(pipeline.include)
    .map((entry) => (isObject(entry) ? entry.local : entry))
    .filter((path) => typeof path === "string")
    .filter((path) => !NOT_A_PLAIN_PATH.test(path) && !existsSync(join(root, path)))
    .map((path) =>
      severeProblem(
        "missing-include",
        ["include"],
        `The included ${path} does not exist`,
        "Correct the path.",
      ),
    );
}

function jobProblems(pipeline: JsonObject, name: string): CiProblem[] {
  const job = objectAt(pipeline, name);
  const problems: CiProblem[] = [];
  if (!job.script && !job.trigger && !job.extends && !job.run) {
    const fix = "Add one, or start its name with a dot.";
    problems.push(severeProblem("incomplete", [name], `Job ${name} has no script`, fix));
  }

  const stages = [".pre", ".post", ...listOf(pipeline.stages ?? DEFAULT_STAGES).flat()];
  if (job.stage && !stages.includes(job.stage)) {
    const title = `Job ${name} is in stage ${job.stage}, which is not listed`;
    problems.push(severeProblem("unknown-stage", [name, "stage"], title, "Add it to stages."));
  }

  for (const other of [...listOf(job.needs), ...listOf(job.extends)]) {
    if (typeof other !== "string" || other in pipeline || /[:/]/.test(other)) continue;
    const title = `Job ${name} refers to ${other}, which is no job`;
    problems.push(severeProblem("unknown-job", [name], title, "Correct the name."));
  }
  return problems;
}

export function readGitlabPipeline(root: string, pipeline: JsonObject): CiAnalysis {
  const problems = missingIncludes(root, pipeline);
  const scripts: CiAnalysis["scripts"] = [];

  for (const name of Object.keys(pipeline).filter((key) => !NOT_JOBS.test(key))) {
    const job = objectAt(pipeline, name);
    const shell = listOf(job.script).flat().join("\n");
    scripts.push({ keys: [name, "script"], shell });
    if (job.allow_failure === true && job.when !== "manual") {
      problems.push(...toleratedFailure([name, "allow_failure"], name, shell));
    }

    // An included file may define the scripts, stages and jobs that seem to be missing.
    if (pipeline.include === undefined) problems.push(...jobProblems(pipeline, name));
  }

  return { problems, scripts };
}
