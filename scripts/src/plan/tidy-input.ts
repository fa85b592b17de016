import { isObject, type JsonObject } from "../store/json-lines.ts";

/** YAML reads `run: true` and `id: 1` as a boolean and a number; their writer meant text. */
const asText = (value: unknown): unknown =>
  typeof value === "boolean" || typeof value === "number" ? `${value}` : value;
const asWord = (value: unknown): unknown => (typeof value === "string" ? value.trim() : asText(value));
const asList = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);

function tidyFields(value: unknown, tidiers: Record<string, (field: unknown) => unknown>): unknown {
  if (!isObject(value)) return value;
  const tidy: JsonObject = {};
  for (const [written, field] of Object.entries(value)) {
    const key = written.trim().toLowerCase();
    // A key with nothing after it is as good as absent.
    if (field !== null) tidy[key] = Object.hasOwn(tidiers, key) ? tidiers[key]?.(field) : field;
  }
  return tidy;
}

function tidyTask(task: unknown): unknown {
  return tidyFields(task, {
    id: asWord,
    title: asWord,
    brief: asText,
    role: (role) => (typeof role === "string" ? role.trim().toLowerCase() : role),
    issue: (issue) => (typeof issue === "string" && /^#?\d+$/.test(issue) ? Number(issue.replace("#", "")) : issue),
    paths: (paths) => asList(paths).map(asWord),
    declares: asList,
    needs: (needs) => asList(needs).map(asWord),
    replaces: (ids) => asList(ids).map(asWord),
    accept: (accept) => asList(accept).map((criterion) => tidyFields(criterion, { run: asWord, says: asWord })),
  });
}

/** Settles the spellings that have only one meaning, so that the schema can be strict about the rest. */
export function tidyInput(plan: unknown): unknown {
  return tidyFields(plan, { goal: asWord, tasks: (tasks) => (Array.isArray(tasks) ? tasks.map(tidyTask) : tasks) });
}
