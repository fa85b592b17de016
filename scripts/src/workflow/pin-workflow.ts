import { createHash } from "node:crypto";
import { loadConfig } from "../config/load-config.ts";
import type { Loop, PinnedWorkflow, WorkflowStep } from "../engine/workflow.ts";
import { problemsError, WavegateError } from "../errors/wavegate-error.ts";
import type { GatePlan } from "../gate/gate-plan.ts";
import { resolveGate } from "../gate/resolve-gate.ts";
import type { Criterion } from "../plan/types.ts";
import { quoteForShell } from "../process/quote-for-shell.ts";
import { normalizePattern } from "../scope/pattern.ts";
import { wasSeen } from "../session/journal/seen-workflows.ts";
import { clip, oneLine } from "../text/phrases.ts";
import { referencesOf } from "./check-steps.ts";
import { requireWorkflow } from "./find-workflows.ts";
import { readCondition } from "./read-condition.ts";
import type { StepInput } from "./workflow.schema.ts";

const DEFAULT_BUDGET = { minutes: 240, agents: 30, tokens: null, cost: null };
const DEFAULT_TIMEOUT_SECONDS = 900;
/** The input is a variable of each command, and systems limit the size of those. */
const LONGEST_INPUT = 30_000;

/** The project's own commands for one kind of check, as one command. */
function projectCommand({ checks }: GatePlan, kind: string): string {
  const commands = checks.flatMap((check) => {
    if (check.kind !== kind || check.command === null) return [];
    return check.cwd === "." ? check.command : `cd ${quoteForShell(check.cwd)} && ${check.command}`;
  });
  if (commands.length > 1) return commands.map((command) => `(${command})`).join(" && ");
  if (commands[0]) return commands[0];

  throw new WavegateError(
    "no-check",
    `The workflow needs the project's ${kind} command, and there is none.`,
    {
      hint: `Set ${kind}-command under "## Session Config" in CLAUDE.md.`,
    },
  );
}

function criteriaOf({ accept = [] }: StepInput, gate: () => GatePlan): Criterion[] {
  return accept.map(({ check, fails, ...criterion }) => {
    const run = check ? projectCommand(gate(), check) : criterion.run;
    return run === undefined ? criterion : { ...criterion, run: fails ? `! (${run})` : run };
  });
}

function loopOf({ loop }: StepInput): Loop | null {
  if (!loop) return null;
  const { max, until, metric = "", better = "lower" } = loop;
  return until === undefined ? { max, metric: { run: metric, better } } : { max, until };
}

function toStep(input: StepInput, gate: () => GatePlan): WorkflowStep {
  const { id, run, script, prompt, ask = "" } = input;
  const loop = loopOf(input);
  // What a command changes for the sake of a metric is its work, wherever that is.
  const paths = input.paths ?? (loop && "metric" in loop ? ["**"] : []);
  const common = {
    id,
    title: input.title ?? (prompt ? clip(oneLine(prompt), 80) : id),
    needs: [...new Set(referencesOf({ ...input }).map(([, need]) => need))],
    when: (input.when && readCondition(input.when)) || null,
    loop,
    paths: paths
      .map(normalizePattern)
      .flatMap((result) => ("pattern" in result ? result.pattern : [])),
    timeoutSeconds: input.timeout ?? DEFAULT_TIMEOUT_SECONDS,
  };

  const afterClose = input.after === "close";
  if (run !== undefined) return { ...common, kind: "run", text: run, afterClose };
  if (script !== undefined) return { ...common, kind: "script", text: script, afterClose };
  if (prompt === undefined)
    return { ...common, kind: "ask", text: ask, choices: input.choices ?? null };

  return {
    ...common,
    kind: "prompt",
    text: prompt,
    accept: criteriaOf(input, gate),
    agent: input.agent ?? null,
    model: input.model ?? null,
    each: input.each ?? null,
    tests: input.tests ?? null,
    interim: input.accept?.some(({ fails }) => fails) ?? false,
  };
}

/** A workflow in the form that a session keeps, so that no later edit changes a run. */
export function pinWorkflow(root: string, name: string, input: string): PinnedWorkflow {
  const { workflow, problems, source, file, text } = requireWorkflow(root, name);
  if (!workflow) {
    const hint = "Fix these problems, then start it again.";
    throw problemsError("invalid-workflow", `The workflow ${name}`, problems, hint);
  }
  if (workflow.input && input.trim() === "") {
    throw new WavegateError("usage", `The workflow ${name} needs an input.`, {
      hint: `After its name, give: ${workflow.input}`,
    });
  }
  if (input.length > LONGEST_INPUT) {
    throw new WavegateError("too-large", "The input is longer than 30,000 characters.", {
      hint: "Put it in a file, and give the file's path.",
    });
  }

  const gate = (): GatePlan => resolveGate(root, loadConfig(root));
  const digest = createHash("sha256").update(text).digest("hex");
  return {
    name,
    input,
    steps: workflow.steps.map((step) => toStep(step, gate)),
    budget: { ...DEFAULT_BUDGET, ...workflow.budget },
    unseen: source === "project" && !wasSeen(root, digest) ? { file, text, digest } : null,
  };
}
