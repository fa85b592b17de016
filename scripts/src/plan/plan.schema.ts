import type { FromSchema } from "json-schema-to-ts";
import { WEAKENING_KINDS } from "../integrity/kinds.ts";

const text = { type: "string", minLength: 1 } as const;

const schema = {
  $schema: "http://json-schema.org/draft-07/schema#",
  $id: "plan.schema.json",
  title: "Wavegate plan",
  type: "object",
  required: ["goal", "tasks"],
  additionalProperties: false,
  properties: {
    $schema: text,
    goal: { ...text, description: "What the session achieves. The default commit subject." },
    message: { ...text, description: "The commit message, unless close is given another." },
    tasks: {
      type: "array",
      minItems: 1,
      items: {
        type: "object",
        required: ["id", "title", "role"],
        additionalProperties: false,
        properties: {
          id: {
            type: "string",
            pattern: "^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$",
            description: "An id has up to 64 letters, digits, dashes and underscores.",
          },
          title: text,
          role: { enum: ["discovery", "impl-core", "impl-polish", "quality", "finalization"] },
          issue: { type: "integer", minimum: 1 },
          paths: {
            type: "array",
            items: text,
            description: "Files, folders and globs: all that the task may write.",
          },
          needs: { type: "array", items: text, description: "Ids of tasks that must pass first." },
          replaces: {
            type: "array",
            items: text,
            description: "In a revision: ids of given-up tasks that it redoes.",
          },
          brief: { type: "string", description: "What to build, and what the agent must know." },
          agent: { ...text, description: "A key of agent-mapping, or the name of an agent." },
          model: text,
          git: {
            type: "boolean",
            description: "Git work with no paths, done by the coordinator alone.",
          },
          isolate: { type: "boolean", description: "Works in a worktree of its own." },
          restore: {
            type: "string",
            pattern: "^refs/wavegate/parked/[\\w./-]+$",
            description:
              "The ref of parked work to go on from, as its carryover issue names it: refs/wavegate/parked/…",
          },
          declares: {
            type: "array",
            description: "Ways of making checks easier that the task is meant to use.",
            items: {
              enum: WEAKENING_KINDS,
            },
          },
          accept: {
            type: "array",
            items: {
              type: "object",
              additionalProperties: false,
              properties: {
                run: { ...text, description: "A command that the engine runs. Exit 0 passes." },
                says: { ...text, description: "A criterion that is judged, not run." },
                screen: {
                  ...text,
                  description: "A page of the gate's screens that the task changes.",
                },
                "red-first": {
                  type: "boolean",
                  description: "`run` must fail on the code as it was before the task.",
                },
                covers: {
                  type: "array",
                  items: { type: "integer", minimum: 1 },
                  description: "The numbers of the issue's checkboxes that it shows to be done.",
                },
                timeout: {
                  type: "number",
                  exclusiveMinimum: 0,
                  description: "Seconds that `run` may take.",
                },
              },
            },
          },
        },
      },
    },
  },
} as const;

export default schema;
export type PlanInput = FromSchema<typeof schema>;
