import type { FromSchema } from "json-schema-to-ts";

const text = { type: "string", minLength: 1 } as const;
const texts = { type: "array", items: text } as const;
const positive = { type: "number", exclusiveMinimum: 0 } as const;
const name = {
  type: "string",
  pattern: "^[A-Za-z0-9][A-Za-z0-9_-]{0,47}$",
  description: "It has up to 48 letters, digits, dashes and underscores.",
} as const;

const loop = {
  type: "object",
  required: ["max"],
  additionalProperties: false,
  properties: {
    max: { type: "integer", minimum: 1, maximum: 1000, description: "The most attempts." },
    until: { ...text, description: "A command. The loop ends once it exits 0." },
    metric: { ...text, description: "A command that prints a number, as the last in its output." },
    better: { enum: ["lower", "higher"], description: "Which way is better; lower by default." },
  },
} as const;

const criterion = {
  type: "object",
  additionalProperties: false,
  properties: {
    run: { ...text, description: "A command that the engine runs. Exit 0 passes." },
    says: { ...text, description: "A criterion that is judged, not run." },
    check: { enum: ["test", "typecheck", "lint"], description: "The project's own command." },
    fails: { type: "boolean", description: "The command has to fail, until a later step." },
    "red-first": { type: "boolean", description: "It must fail on the code before the step." },
    timeout: { ...positive, description: "Seconds that the command may take." },
  },
} as const;

const step = {
  type: "object",
  required: ["id"],
  additionalProperties: false,
  properties: {
    id: name,
    title: text,
    run: { ...text, description: "A shell command." },
    script: { ...text, description: "A zx script, or the path of one beside this file." },
    prompt: { ...text, description: "What an agent is to do." },
    ask: { ...text, description: "A question for the user." },
    needs: { ...texts, description: "Ids of the steps that come first." },
    when: {
      ...text,
      description: "`step.failed`, `step.passed`, `step == text` or `step != text`.",
    },
    loop,
    paths: { ...texts, description: "What it may write, and what is committed." },
    timeout: { ...positive, description: "Seconds that each of its commands may take." },
    after: { enum: ["close"], description: "Runs once the commit is made and pushed." },
    accept: { type: "array", items: criterion },
    agent: text,
    model: text,
    each: { ...text, description: "A step that prints a JSON list. Each item becomes a task." },
    tests: { enum: ["only", "untouched"], description: "What the agent may do to tests." },
    choices: { type: "array", minItems: 2, items: name },
  },
} as const;

const schema = {
  $schema: "http://json-schema.org/draft-07/schema#",
  $id: "workflow.schema.json",
  title: "Wavegate workflow",
  type: "object",
  required: ["name", "steps"],
  additionalProperties: false,
  properties: {
    $schema: text,
    version: { enum: [1] },
    name,
    description: text,
    input: { ...text, description: "What the input is. With this, the workflow requires one." },
    budget: {
      type: "object",
      additionalProperties: false,
      properties: {
        minutes: positive,
        agents: { type: "integer", minimum: 0 },
        tokens: { type: "integer", minimum: 1 },
        cost: { ...positive, description: "US dollars." },
      },
    },
    steps: { type: "array", minItems: 1, maxItems: 200, items: step },
  },
} as const;

export default schema;
export type WorkflowInput = FromSchema<typeof schema>;
export type StepInput = WorkflowInput["steps"][number];
