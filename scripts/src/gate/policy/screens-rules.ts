// What a schema cannot say about the policy's "screens" key, and the slips in it that are forgiven.
import { isObject, type JsonObject } from "../../store/json-values.ts";
import type { KeyPath, SchemaProblem } from "../../store/schema-problems.ts";
import { didYouMean } from "../../text/nearest.ts";
import { leavesProject } from "./check-policy.ts";
import type { ComputedInput } from "./quality-gates.schema.ts";
import { SCREEN_DEFAULTS, type ScreenPage, screenPageOf } from "./screens.ts";

type Screens = ComputedInput["screens"];
type Tidiers = Record<string, (value: unknown) => unknown>;

const asList = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);
const asTrimmed = (value: unknown): unknown => (typeof value === "string" ? value.trim() : value);
const asNumber = (value: unknown): unknown =>
  typeof value === "string" && /^\s*\d+(\.\d+)?\s*%?\s*$/.test(value)
    ? Number.parseFloat(value)
    : value;

function mapEntries(value: unknown, change: (field: unknown, key: string) => unknown): unknown {
  if (!isObject(value)) return value;
  const entries = Object.entries(value).filter(([, field]) => field !== null);
  return Object.fromEntries(entries.map(([key, field]) => [key, change(field, key)]));
}

const tidyKeys = (value: unknown, tidiers: Tidiers): unknown =>
  mapEntries(value, (field, key) => (Object.hasOwn(tidiers, key) ? tidiers[key]?.(field) : field));

const tidyPage = (page: unknown): unknown =>
  tidyKeys(asTrimmed(page), {
    path: asTrimmed,
    threshold: asNumber,
    score: asNumber,
    mask: (mask) => asList(mask).map((box) => mapEntries(box, asNumber)),
    steps: (steps) =>
      asList(steps).map((step) =>
        tidyKeys(step, {
          wait: asNumber,
          text: (text) => (typeof text === "number" ? String(text) : text),
        }),
      ),
  });

/** Apart from the other keys' tidying, which would take a page called "paths" for that option. */
export const tidyScreens = (screens: JsonObject): unknown =>
  tidyKeys(screens, {
    folder: asTrimmed,
    url: asTrimmed,
    threshold: asNumber,
    timeout: asNumber,
    needs: asList,
    ignore: asList,
    required: (flag) => (/^(true|false)$/i.test(`${flag}`) ? /^t/i.test(`${flag}`) : flag),
    sizes: (sizes) => mapEntries(sizes, (size) => mapEntries(size, asNumber)),
    pages: (pages) => mapEntries(pages, tidyPage),
  });

const problemIf = (isWrong: unknown, keys: KeyPath, message: string): SchemaProblem[] =>
  isWrong ? [{ keys: ["screens", ...keys], message }] : [];

/** Names become names of files, and some file systems ignore letter case. */
function nameProblems(key: string, names: readonly string[]): SchemaProblem[] {
  const folded = names.map((name) => name.toLowerCase());
  return names.flatMap((name, at) => [
    ...problemIf(
      !/^[\p{L}\d_][\p{L}\d_-]{0,59}$/u.test(name),
      [key, name],
      `"${name}" cannot be a name. Use up to 60 letters, digits, - and _.`,
    ),
    ...problemIf(
      folded.indexOf(name.toLowerCase()) < at,
      [key, name],
      `"${name}" differs from another name only by letter case.`,
    ),
  ]);
}

function pageProblems(name: string, page: ScreenPage, sizes: string[]): SchemaProblem[] {
  const { path, steps = [], design, score } = page;
  const keys = ["pages", name];
  return [
    ...problemIf(/^\w+:\/\//.test(path), keys, 'A page is a path on the site, such as "/about".'),
    ...problemIf(score !== undefined && !design, [...keys, "score"], '"score" needs a "design".'),
    ...steps.flatMap(({ click, fill, text, wait }, at) =>
      problemIf(
        [click, fill, wait].filter((given) => given !== undefined).length !== 1 ||
          (fill === undefined) !== (text === undefined),
        [...keys, "steps", at],
        'A step is {"click": selector}, {"fill": selector, "text": text}, or {"wait": selector or milliseconds}.',
      ),
    ),
    ...Object.keys(isObject(design) ? design : {}).flatMap((size) =>
      problemIf(
        !sizes.includes(size),
        [...keys, "design", size],
        `There is no size named "${size}".${didYouMean(size, sizes)}`,
      ),
    ),
  ];
}

export function screensProblems(screens: Screens): SchemaProblem[] {
  const { folder, start, url, time, pages = {} } = screens;
  const sizes = Object.keys(screens.sizes ?? SCREEN_DEFAULTS.sizes);
  const address = url?.replaceAll("{port}", "1") ?? "";

  return [
    ...problemIf(
      folder ? start || url : !(start && url),
      [],
      'Give either "folder", for files to serve, or "start" and "url", for a dev server.',
    ),
    ...problemIf(folder && leavesProject(folder), ["folder"], "It must lie inside the project."),
    ...problemIf(
      url && !(/^https?:\/\//i.test(address) && URL.canParse(address)),
      ["url"],
      `"${url}" is not an address such as http://localhost:5173.`,
    ),
    ...problemIf(
      start?.includes("{port}") && !url?.includes("{port}"),
      ["url"],
      '"start" has {port}, so "url" needs it too.',
    ),
    ...problemIf(
      time && !(Date.parse(time) > 0),
      ["time"],
      `"${time}" is not a date such as 2030-01-31T12:00Z.`,
    ),
    ...problemIf(Object.keys(pages).length === 0, [], 'Name a page: "pages": {"home": "/"}.'),
    ...problemIf(sizes.length === 0, ["sizes"], "Name a size, or leave this out."),
    ...nameProblems("pages", Object.keys(pages)),
    ...nameProblems("sizes", sizes),
    ...Object.entries(pages).flatMap(([name, page]) =>
      pageProblems(name, screenPageOf(page), sizes),
    ),
  ];
}
