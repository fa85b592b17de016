import type { JsonObject } from "../store/json-values.ts";
import { isObject } from "../store/json-values.ts";
import { withoutOuterFence } from "../text/parse-markdown.ts";

/** YAML reads `run: true` and `id: 1` as a boolean and a number; their writer meant text. */
const asText = (value: unknown): unknown =>
  typeof value === "boolean" || typeof value === "number" ? `${value}` : value;
const asWord = (value: unknown): unknown =>
  typeof value === "string" ? value.trim() : asText(value);
const asList = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);

const asNumber = (value: unknown): unknown =>
  typeof value === "string" && /^#?\d+(\.\d+)?$/.test(value)
    ? Number(value.replace("#", ""))
    : value;
/** `covers: 1, 2` is one text to YAML. */
const asNumbers = (value: unknown): unknown[] =>
  asList(value)
    .flatMap((item) => (typeof item === "string" ? item.trim().split(/[\s,]+/) : item))
    .map(asNumber);
const asFlag = (value: unknown): unknown =>
  typeof value === "string" && /^(true|false|yes|no)$/i.test(value) ? /^[ty]/i.test(value) : value;

/**
 * Repairs YAML that was pasted from a chat or a web page: removes a fence around it, and replaces
 * no-break spaces in the indentation and after a key. Lines keep their numbers.
 */
export function tidyText(text: string): string {
  return withoutOuterFence(text).replace(/^[ \u00a0-]*([\w-]+:\u00a0)?/gm, (lead) =>
    lead.replaceAll("\u00a0", " "),
  );
}

/** Lower-cases an object's keys, and passes each value through the tidier for its key. */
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
    issue: asNumber,
    git: asFlag,
    isolate: asFlag,
    paths: (paths) => asList(paths).map(asWord),
    declares: asList,
    needs: (needs) => asList(needs).map(asWord),
    replaces: (ids) => asList(ids).map(asWord),
    accept: (accept) =>
      asList(accept).map((criterion) =>
        tidyFields(criterion, {
          run: asWord,
          says: asWord,
          screen: asWord,
          timeout: asNumber,
          covers: asNumbers,
          "red-first": asFlag,
        }),
      ),
  });
}

/**
 * Normalises harmless variations, such as a single value for a list or a number in quotes, so that
 * the schema can be strict about the rest.
 */
export function tidyInput(plan: unknown): unknown {
  return tidyFields(plan, {
    goal: asWord,
    message: asWord,
    tasks: (tasks) => (Array.isArray(tasks) ? tasks.map(tidyTask) : tasks),
  });
}
