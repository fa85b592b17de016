// The schema and the defaults of the policy's "screens" key.
import type { FromSchema } from "json-schema-to-ts";

export const SCREEN_DEFAULTS = {
  threshold: 2,
  timeout: 60,
  sizes: { desktop: { width: 1280, height: 800 }, mobile: { width: 390, height: 844 } },
} as const;

const text = { type: "string", minLength: 1 } as const;
const percent = { type: "number", minimum: 0, maximum: 100 } as const;
const pixels = { type: "integer", minimum: 1, maximum: 8000 } as const;
const offset = { type: "number", minimum: 0 } as const;

const size = {
  type: "object",
  additionalProperties: false,
  required: ["width", "height"],
  properties: { width: pixels, height: pixels },
} as const;

const step = {
  type: "object",
  additionalProperties: false,
  properties: {
    click: { ...text, description: "A selector." },
    fill: { ...text, description: "A selector. `text` is typed into it." },
    text: { type: "string" },
    wait: { type: ["string", "number"], minimum: 0, description: "A selector, or milliseconds." },
  },
} as const;

const page = {
  type: ["object", "string"],
  description: "A path on the site, or a path with options.",
  additionalProperties: false,
  required: ["path"],
  properties: {
    path: text,
    steps: { type: "array", items: step },
    mask: {
      type: "array",
      description: "Selectors or rectangles to cover.",
      items: {
        type: ["string", "object"],
        additionalProperties: false,
        required: ["x", "y", "width", "height"],
        properties: { x: offset, y: offset, width: offset, height: offset },
      },
    },
    threshold: percent,
    design: {
      type: ["string", "object"],
      description: "A PNG to score the first size against, or one for each size by its name.",
      additionalProperties: text,
    },
    score: { ...percent, description: "The lowest score against the design that passes." },
  },
} as const;

export const screensProperties = {
  folder: { ...text, description: "A folder of files to serve." },
  fallback: { ...text, description: "The file in `folder` for pages that have none." },
  start: { ...text, description: "A command that starts a dev server." },
  url: { ...text, description: "Where that answers. `{port}` stands for a free port." },
  pages: { type: "object", description: "The pages, by name.", additionalProperties: page },
  sizes: { type: "object", description: "Window sizes, by name.", additionalProperties: size },
  threshold: {
    ...percent,
    default: SCREEN_DEFAULTS.threshold,
    description: "The percentage of pixels that may differ.",
  },
  ignore: {
    type: "array",
    items: text,
    description: "Errors and failed requests that hold one of these texts do not count.",
  },
  time: { ...text, description: "The date that pages see, such as 2030-01-31T12:00Z." },
  timeout: {
    type: "number",
    exclusiveMinimum: 0,
    maximum: 86_400,
    default: SCREEN_DEFAULTS.timeout,
    description: "Seconds that the server may take to start, and each page to show.",
  },
} as const;

export type ScreenSize = FromSchema<typeof size>;
export type ScreenStep = FromSchema<typeof step>;
export type ScreenPage = Exclude<FromSchema<typeof page>, string>;

export const screenPageOf = (given: string | ScreenPage): ScreenPage =>
  typeof given === "string" ? { path: given } : given;
