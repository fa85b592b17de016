import { basename } from "node:path";
import { expect, test } from "vitest";

const modules = import.meta.glob("../scripts/src/**/*.schema.ts", {
  eager: true,
  import: "default",
});

// A schema with an `$id` is published under that name. `npm run schemas` writes the files again.
test.each(Object.values(modules).filter((schema) => schema.$id))(
  "the published $$id matches its source",
  (schema) =>
    expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(
      `../.orchestrator/policy/${basename(schema.$id)}`,
    ),
);
