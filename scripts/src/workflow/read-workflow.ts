import { basename, dirname, extname, relative, resolve } from "node:path";
import { type Problem, WavegateError } from "../errors/wavegate-error.ts";
import { readUserFile } from "../store/files.ts";
import { isObject, type JsonObject } from "../store/json-values.ts";
import { formatKeyPath, type KeyPath, schemaProblems } from "../store/schema-problems.ts";
import { parseLocated } from "../store/yaml-document.ts";
import { readableText } from "../text/decode.ts";
import { toPosixPath } from "../text/slashes.ts";
import { checkSteps } from "./check-steps.ts";
import type { WorkflowInput } from "./workflow.schema.ts";
import validate from "./workflow.schema.ts?validator";

const SCRIPT_FILE = /^[\w./-]+\.m?js$/;

export interface ReadWorkflow {
  /** Where the file has problems, its name without the extension. */
  name: string;
  /** Relative to the project, for one of its own. */
  file: string;
  /** The file and the scripts that it names, as the user is shown them. */
  text: string;
  /** Undefined if there are problems. Each `script` holds the script's source. */
  workflow: WorkflowInput | undefined;
  problems: Problem[];
  lineOf(keys: KeyPath): number | undefined;
}

/** YAML reads `run: true` and `choices: [1, 2]` as other types than text. */
const asText = (value: unknown): unknown =>
  typeof value === "boolean" || typeof value === "number" ? String(value) : value;

/** Accepts the spellings that mean only one thing, such as one value in place of a list. */
function tidyStep(step: JsonObject): JsonObject {
  const tidy: JsonObject = { ...step };
  for (const key of ["id", "run"]) if (key in tidy) tidy[key] = asText(tidy[key]);
  for (const key of ["needs", "paths", "choices"]) {
    if (key in tidy) tidy[key] = [tidy[key] ?? []].flat().map(asText);
  }
  if ("accept" in tidy) {
    tidy.accept = [tidy.accept ?? []].flat().map((criterion) => {
      if (!isObject(criterion)) return { run: asText(criterion) };
      return "run" in criterion ? { ...criterion, run: asText(criterion.run) } : criterion;
    });
  }

  if (isObject(tidy.loop)) {
    const { metric, until } = tidy.loop;
    const { run, ...more } = isObject(metric) ? metric : { run: metric };
    tidy.loop = {
      ...tidy.loop,
      ...more,
      ...(run !== undefined && { metric: run }),
      ...(until !== undefined && { until: asText(until) }),
    };
  }
  return tidy;
}

function readText(path: string): string | undefined {
  const decoded = readUserFile(path);
  return decoded && readableText(decoded);
}

function parse(root: string, path: string, file: string): Omit<ReadWorkflow, "name" | "file"> {
  const source = readText(path);
  const { data, problems, lineOf } = parseLocated(source ?? "", file);
  const failed = (found: Problem[]) => ({ text: "", workflow: undefined, problems: found, lineOf });
  if (source === undefined) return failed([{ file, message: "There is no such file." }]);
  if (problems.length > 0) return failed(problems);
  if (!isObject(data)) {
    return failed([{ file, line: 1, message: 'A workflow is a map with "name" and "steps".' }]);
  }

  const steps = Array.isArray(data.steps)
    ? data.steps.map((step) => (isObject(step) ? tidyStep(step) : step))
    : [];
  const input = steps.length > 0 ? { ...data, steps } : data;
  const violations = [...schemaProblems(validate, input), ...checkSteps(input)];

  const texts = [source];
  for (const [at, step] of steps.entries()) {
    if (!isObject(step) || typeof step.script !== "string" || !SCRIPT_FILE.test(step.script))
      continue;

    const named = step.script;
    const script = readText(resolve(dirname(path), named)) ?? readText(resolve(root, named));
    if (script === undefined) {
      violations.push({ keys: ["steps", at, "script"], message: `There is no file ${named}.` });
    }
    step.script = script;
    texts.push(`# ${named}\n${script}`);
  }

  const located = violations.map(({ keys, message }) => ({
    file,
    line: lineOf(keys) ?? 1,
    path: formatKeyPath(keys) || undefined,
    message,
  }));
  if (located.length > 0) return failed(located.sort((a, b) => a.line - b.line));
  return { text: texts.join("\n"), workflow: input as WorkflowInput, problems: [], lineOf };
}

/** Reads a workflow's file, and finds every problem in it. */
export function readWorkflow(root: string, path: string): ReadWorkflow {
  const inside = toPosixPath(relative(root, path));
  const file = inside.startsWith("..") ? path : inside;
  const stem = basename(path, extname(path));
  try {
    const parsed = parse(root, path, file);
    return { ...parsed, name: parsed.workflow?.name ?? stem, file };
  } catch (cause) {
    if (!(cause instanceof WavegateError)) throw cause;
    const problems = [{ file, message: `${cause.message} ${cause.hint}` }];
    return { name: stem, file, text: "", workflow: undefined, problems, lineOf: () => undefined };
  }
}
