import { join } from "node:path";
import { stringify } from "yaml";
import { wavegate } from "../support/cli.ts";
import { type Files, scratchDir } from "../support/scratch.ts";
import { sampleRepo } from "../support/session.ts";

export const FILE = ".orchestrator/workflows/mine.yaml";

/** A project with one workflow of its own, `mine`. */
export function withWorkflow(steps: object[], more = {}, settings = {}, files: Files = {}) {
  return projectWith(settings, { [FILE]: stringify({ name: "mine", ...more, steps }), ...files });
}

export function projectWith(settings = {}, files: Files = {}) {
  const repo = sampleRepo(settings, files);
  const run = (...args: string[]) => wavegate(["workflow", ...args], { cwd: repo.root });
  return { repo, run };
}

/** The flag for a runner that is a shell script. It gets the task's id as `$WAVEGATE_TASK`. */
export function runner(script: string) {
  return `--runner=command:sh ${join(scratchDir({ "agent.sh": script }), "agent.sh")}`;
}

export const statuses = ({ json }) =>
  Object.fromEntries(json.evidence.workflow.steps.map(({ id, status }) => [id, status]));
