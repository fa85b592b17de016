// Compiles `import validate from "./x.schema.ts?validator"` ahead of time: ajv at run time costs
// more than Node's start.
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { build } from "esbuild";

export const VALIDATOR_SUFFIX = "?validator";

/**
 * @param {string} file a TypeScript module that default-exports a JSON Schema
 * @returns {Promise<string>} an ES module that default-exports the validator
 */
export async function compileValidator(file) {
  const { outputFiles } = await build({
    entryPoints: [file],
    bundle: true,
    format: "esm",
    write: false,
  });

  const code = outputFiles[0]?.text ?? "";
  const { default: schema } = await import(
    `data:text/javascript;base64,${Buffer.from(code).toString("base64")}`
  );
  const ajv = new Ajv({
    allErrors: true,
    allowUnionTypes: true,
    verbose: true,
    code: { source: true, esm: true },
  });

  // ajv's ES output still calls require() for its small run-time helpers.
  /** @type {string[]} */
  const imports = [];
  const body = standalone(ajv, ajv.compile(schema)).replace(
    /require\("([^"]+)"\)\.default/g,
    (_, helper) => {
      const name = `helper${imports.length}`;
      imports.push(`import ${name} from "${helper}.js";`);
      return `(${name}.default ?? ${name})`;
    },
  );

  return `${imports.join("\n")}\n${body}`;
}

/**
 * Several bundles import the same schema.
 * @type {Map<string, Promise<string>>}
 */
const compiled = new Map();

/** @type {import("esbuild").Plugin} */
export const validatorPlugin = {
  name: "validators",
  setup(build) {
    build.onLoad({ filter: /\.schema\.ts$/ }, async ({ path, suffix }) => {
      if (suffix !== VALIDATOR_SUFFIX) return undefined;
      if (!compiled.has(path)) compiled.set(path, compileValidator(path));
      return { contents: await compiled.get(path), loader: "js" };
    });
  },
};
