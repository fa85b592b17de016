import { isObject } from "../../store/json-values.ts";
import { schemaProblems } from "../../store/schema-problems.ts";
import { tidyPattern } from "../pattern.ts";
import { type JsonInput, patternProblems, refuseProblems } from "./read-input.ts";
import type { WaveScope } from "./wave-scope.schema.ts";
import validate from "./wave-scope.schema.ts?validator";

const EXAMPLE =
  '{"wave":1,"role":"Impl-Core","enforcement":"strict","allowedPaths":["src/**"],"blockedCommands":[]}';

export function parseWaveScope(input: JsonInput): WaveScope {
  const { data } = input;
  const paths = isObject(data) ? data.allowedPaths : undefined;
  const problems = [...schemaProblems(validate, data), ...patternProblems(paths, ["allowedPaths"])];
  refuseProblems(input, problems, `A scope looks like this: ${EXAMPLE}`);
  return data as WaveScope;
}

/** Warnings for entries such as `**`, which are valid but restrict next to nothing. */
export function breadthWarnings({ allowedPaths }: WaveScope): string[] {
  return allowedPaths
    .filter((path) => /^[*/]+$/.test(tidyPattern(path)))
    .map((path) => `allowedPaths has "${path}", which names no folder or kind of file. Narrow it.`);
}
