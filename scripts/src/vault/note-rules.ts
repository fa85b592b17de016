import { join } from "node:path";
import type { ValidateFunction } from "ajv";
import { messageOf } from "../errors/causes.ts";
import { problemsError } from "../errors/wavegate-error.ts";
import { readUserFile } from "../store/files.ts";
import type { JsonObject } from "../store/json-values.ts";
import { isObject } from "../store/json-values.ts";
import { parseLocated } from "../store/yaml-document.ts";

const SCHEMA_FILE = "_meta/frontmatter.schema.json";
const KEBAB_CASE = "[a-z0-9]+(-[a-z0-9]+)*";
const DAY = String.raw`\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])`;
const TIME = String.raw`T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?`;
const date = {
  type: "string",
  pattern: `^${DAY}(${TIME})?$`,
  description: "Write a date such as 2026-01-31.",
};

/**
 * The default schema. It is what session-orchestrator checks, so vaults that were kept with that
 * tool already fit it.
 */
const DEFAULT_SCHEMA = {
  type: "object",
  required: ["id", "type", "created", "updated"],
  properties: {
    id: {
      type: "string",
      pattern: `^${KEBAB_CASE}$`,
      minLength: 2,
      maxLength: 128,
      description: "Write it like release-plan.",
    },
    type: {
      enum: [
        "note",
        "daily",
        "project",
        "person",
        "reference",
        "idea",
        "learning",
        "session",
        "peer-card",
        "board",
      ],
    },
    created: date,
    updated: date,
    expires: date,
    title: { type: "string", minLength: 1, maxLength: 200 },
    status: { enum: ["draft", "active", "verified", "archived", "production", "mvp", "idea"] },
    tags: {
      type: "array",
      items: {
        type: "string",
        pattern: `^${KEBAB_CASE}(/${KEBAB_CASE})*$`,
        maxLength: 64,
        description: "Write it like area/data-model.",
      },
    },
  },
};

const HINT = "Fix the schema, or delete it to use the built-in one.";

/** The JSON Schema for a note's frontmatter: the vault's own, or the built-in one. */
export function noteSchema(vault: string): JsonObject {
  const file = join(vault, SCHEMA_FILE);
  const text = readUserFile(file)?.text;
  if (text === undefined) return DEFAULT_SCHEMA;

  const { data, problems } = parseLocated(text, file);
  if (isObject(data)) return data;

  throw problemsError(
    "bad-vault-schema",
    "The vault's schema",
    problems.length > 0 ? problems : [{ file, message: "It must be a JSON object." }],
    HINT,
  );
}

export async function noteValidator(vault: string): Promise<ValidateFunction> {
  const schema = noteSchema(vault);
  const { compileSchema } = await import("./compile-schema.ts");
  try {
    return compileSchema(schema, {
      date: new RegExp(`^${DAY}$`),
      "date-time": new RegExp(`^${DAY}${TIME}$`),
    });
  } catch (cause) {
    throw problemsError(
      "bad-vault-schema",
      "The vault's schema",
      [{ file: join(vault, SCHEMA_FILE), message: messageOf(cause) }],
      HINT,
    );
  }
}
