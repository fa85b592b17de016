import { existsSync } from "node:fs";
import { join } from "node:path";
import type { JsonObject } from "../../store/json-values.ts";
import { isObject, listOf, tableAt } from "../../store/json-values.ts";
import { broken, type CiReading, toleratedFailure } from "./ci-fault.ts";

const NOT_JOBS =
  /^(?:\..*|default|include|stages|variables|workflow|image|services|cache|before_script|after_script|spec)$/;
const DEFAULT_STAGES = ["build", "test", "deploy"];

export function readGitlabPipeline(root: string, pipeline: JsonObject): CiReading {
  const { faults, scripts }: CiReading = { faults: [], scripts: [] };
  for (const path of listOf(pipeline.include).map((entry) =>
    isObject(entry) ? entry.local : entry,
  )) {
    if (typeof path !== "string" || /[*$:]/.test(path) || existsSync(join(root, path))) continue;
    faults.push(
      broken(
        "missing-include",
        ["include"],
        `The included ${path} does not exist`,
        "Correct the path.",
      ),
    );
  }

  // An included file may define further stages and jobs.
  const isWhole = pipeline.include === undefined;
  const stages = [".pre", ".post", ...listOf(pipeline.stages ?? DEFAULT_STAGES).flat()];
  for (const name of Object.keys(pipeline).filter((key) => !NOT_JOBS.test(key))) {
    const job = tableAt(pipeline, name);
    const shell = listOf(job.script).flat().join("\n");
    scripts.push({ keys: [name, "script"], shell });
    if (job.allow_failure === true && job.when !== "manual") {
      faults.push(...toleratedFailure([name, "allow_failure"], name, shell));
    }

    if (!isWhole) continue;

    if (!job.script && !job.trigger && !job.extends && !job.run) {
      faults.push(
        broken(
          "incomplete",
          [name],
          `Job ${name} has no script`,
          "Add one, or start its name with a dot.",
        ),
      );
    }

    if (job.stage && !stages.includes(job.stage)) {
      faults.push(
        broken(
          "unknown-stage",
          [name, "stage"],
          `Job ${name} is in stage ${job.stage}, which is not listed`,
          "Add it to stages.",
        ),
      );
    }

    for (const other of [...listOf(job.needs), ...listOf(job.extends)]) {
      if (typeof other !== "string" || other in pipeline || /[:/]/.test(other)) continue;
      faults.push(
        broken(
          "unknown-job",
          [name],
          `Job ${name} refers to ${other}, which is no job`,
          "Correct the name.",
        ),
      );
    }
  }

  return { faults, scripts };
}
