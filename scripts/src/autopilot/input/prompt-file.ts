import { extname } from "node:path";
import { stringify } from "yaml";
import { problemsError, WavegateError } from "../../errors/wavegate-error.ts";
import { tidyText } from "../../plan/tidy-input.ts";
import { isObject } from "../../store/json-values.ts";
import { schemaProblems } from "../../store/schema-problems.ts";
import { parseLocated } from "../../store/yaml-document.ts";
import { type Assignment, goalAssignment } from "./assignment.ts";
import type { PromptFile } from "./prompt-file.schema.ts";
import validate from "./prompt-file.schema.ts?validator";

const HINT = "A prompt file is markdown, or YAML or JSON with goal, context and expected_outputs.";

/** `expectedOutputs`, `Expected outputs` and `expected-output` are all `expected_outputs`. */
function plainKey(key: string): string {
  const lower = key.trim().toLowerCase();
  return /^expected[\s_-]*outputs?$/.test(lower) ? "expected_outputs" : lower;
}

function tidyKeys(map: object): Record<string, unknown> {
  const given = Object.entries(map).filter(([, value]) => value !== null);
  return Object.fromEntries(
    given.map(([key, value]) => [plainKey(key), typeof value === "string" ? value.trim() : value]),
  );
}

function tidy(data: unknown): unknown {
  if (!isObject(data)) return data;
  const { expected_outputs = [], ...others } = tidyKeys(data);
  const outputs = [expected_outputs]
    .flat()
    .map((output) => tidyKeys(isObject(output) ? output : { says: output }));
  return { ...others, expected_outputs: outputs };
}

function isStructured(text: string, file: string): boolean {
  const ending = extname(file).toLowerCase();
  if ([".md", ".markdown"].includes(ending)) return false;
  if ([".yaml", ".yml", ".json"].includes(ending)) return true;
  const { data } = parseLocated(text, file);
  return isObject(data) && "goal" in tidyKeys(data);
}

export function readPromptFile(text: string, file: string): Assignment {
  if (text.trim() === "") {
    throw new WavegateError("invalid-prompt", `${file} is empty.`, { hint: HINT });
  }
  if (!isStructured(text, file)) return goalAssignment(text);

  const document = parseLocated(tidyText(text), file);
  const input = tidy(document.data);
  const schemaErrors = schemaProblems(validate, input).map(({ keys, ...problem }) => ({
    ...problem,
    file,
    line: document.lineOf(keys) ?? 1,
  }));

  const problems = document.problems.length > 0 ? document.problems : schemaErrors;
  if (problems.length > 0) throw problemsError("invalid-prompt", "The prompt file", problems, HINT);

  const { goal, context = "", expected_outputs = [] } = input as PromptFile;
  const background = typeof context === "string" ? context : stringify(context);
  return { ...goalAssignment([goal, background].join("\n\n")), required: expected_outputs };
}
