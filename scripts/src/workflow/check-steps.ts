// The problems that the JSON Schema cannot express. These checks also run on a workflow that broke
// the schema, so that every problem is reported at once.
import { variableNameOf } from "../engine/select-steps.ts";
import type { PlanProblem } from "../plan/check-tasks.ts";
import { sortByNeeds } from "../plan/needs-graph.ts";
import { normalizePattern } from "../scope/pattern.ts";
import { isObject, type JsonObject } from "../store/json-values.ts";
import { didYouMean } from "../text/nearest.ts";
import { listSome } from "../text/phrases.ts";
import { readCondition } from "./read-condition.ts";

const KINDS = ["run", "script", "prompt", "ask"];
/** The kinds of step that each key suits. */
const SUITS: Record<string, string[]> = {
  accept: ["prompt"],
  agent: ["prompt"],
  model: ["prompt"],
  each: ["prompt"],
  tests: ["prompt"],
  choices: ["ask"],
  after: ["run", "script"],
  loop: ["run", "script", "prompt"],
  paths: ["run", "script", "prompt"],
};
/** `${{ input }}` or `{{ steps.x.output }}`, as other tools spell a value to paste in. */
const PLACEHOLDER = /\{\{\s*(inputs?|steps|outputs?)\b[^}]*\}\}/;

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/** The ids of the steps that a step waits for, with the key that names each. */
export function referencesOf(step: JsonObject): [key: string, id: string][] {
  const condition = typeof step.when === "string" ? readCondition(step.when) : undefined;
  const references: [string, unknown][] = [
    ...listOf(step.needs).map((id): [string, unknown] => ["needs", id]),
    ["when", condition?.step],
    ["each", step.each],
  ];
  return references.filter((pair): pair is [string, string] => typeof pair[1] === "string");
}

function* loopProblems(step: JsonObject): Generator<PlanProblem> {
  const { loop } = step;
  if (!isObject(loop)) return;

  const keys = ["loop"];
  if ("until" in loop === "metric" in loop) {
    yield { keys, message: 'Give a loop either "until" or "metric".' };
  }
  if ("each" in step) yield { keys, message: 'A step cannot have both "loop" and "each".' };
  if ("metric" in loop && "prompt" in step && listOf(step.paths).length === 0) {
    yield { keys, message: "An agent needs paths in order to improve a metric." };
  }
  if ("metric" in loop && "after" in step) {
    yield { keys, message: "After the close it is too late to improve a metric." };
  }
}

function* ownProblems(step: JsonObject): Generator<PlanProblem> {
  const kinds = KINDS.filter((kind) => kind in step);
  const [kind] = kinds;
  if (kinds.length !== 1) {
    yield { keys: [], message: "Give each step one of: run, script, prompt, ask." };
  }
  for (const [key, suits] of Object.entries(SUITS)) {
    if (key in step && kind && kinds.length === 1 && !suits.includes(kind)) {
      yield { keys: [key], message: `"${key}" does not go with "${kind}".` };
    }
  }
  if (kind && PLACEHOLDER.test(String(step[kind]))) {
    const message =
      'Nothing is pasted into a step. A command reads "$WAVEGATE_INPUT" or "$WAVEGATE_OUTPUT_<ID>", and an agent gets both with its prompt.';
    yield { keys: [kind], message };
  }
  if (typeof step.when === "string" && !readCondition(step.when)) {
    const message = 'Write it as "build.failed", "build.passed", "pick == fast" or "pick != fast".';
    yield { keys: ["when"], message };
  }

  for (const [at, path] of listOf(step.paths).entries()) {
    const result = typeof path === "string" && path ? normalizePattern(path) : undefined;
    if (result && "problem" in result) yield { keys: ["paths", at], message: result.problem };
  }
  for (const [at, criterion] of listOf(step.accept).entries()) {
    if (!isObject(criterion)) continue;
    if (["run", "says", "check"].filter((key) => key in criterion).length !== 1) {
      yield { keys: ["accept", at], message: "Give each criterion one of: run, says, check." };
    } else if ("says" in criterion && (criterion.fails || criterion["red-first"])) {
      yield { keys: ["accept", at], message: '"fails" and "red-first" need a command.' };
    }
  }
  yield* loopProblems(step);
}

function* orderProblems(steps: JsonObject[]): Generator<PlanProblem> {
  const ids = steps.map(({ id }) => String(id));
  // Ids become the names of variables, which know neither letter case nor dashes.
  const names = ids.map(variableNameOf);

  for (const [at, step] of steps.entries()) {
    if (step.id !== undefined && names.indexOf(names[at] ?? "") < at) {
      yield { keys: [at, "id"], message: `The id "${ids[at]}" is used twice.` };
    }
    for (const [key, id] of referencesOf(step)) {
      const other = steps[ids.indexOf(id)];
      if (!other) {
        yield { keys: [at, key], message: `No step has the id "${id}".${didYouMean(id, ids)}` };
      } else if (other.after && !step.after) {
        yield { keys: [at, key], message: `${id} runs after the close, so this step must too.` };
      } else if (key === "each" && !("run" in other || "script" in other)) {
        yield { keys: [at, key], message: `${id} is no command, so it prints no list.` };
      }
    }
  }

  const nodes = steps.map((step, at) => ({
    id: ids[at] ?? "",
    needs: referencesOf(step).map(([, id]) => id),
  }));
  for (const cycle of sortByNeeds(nodes).cycles) {
    const message = `These steps need each other in a cycle: ${listSome(cycle, 20)}.`;
    yield { keys: [ids.indexOf(cycle[0] ?? ""), "needs"], message };
  }
}

export function checkSteps(workflow: JsonObject): PlanProblem[] {
  const listed = listOf(workflow.steps);
  const own = listed.flatMap((step, at) =>
    isObject(step)
      ? [...ownProblems(step)].map(({ keys, message }) => ({ keys: [at, ...keys], message }))
      : [],
  );

  // An entry that is no object keeps its place, so that the indexes stay right.
  const order = orderProblems(listed.map((step) => (isObject(step) ? step : {})));
  return [...own, ...order].map(({ keys, message }) => ({ keys: ["steps", ...keys], message }));
}
