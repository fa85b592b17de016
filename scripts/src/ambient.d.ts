/** The files in cli/commands, listed by the build. */
declare const COMMAND_NAMES: readonly string[];

/** A JSON Schema compiled by scripts/launcher/validators.mjs. */
declare module "*?validator" {
  const validate: import("ajv").ValidateFunction;
  export default validate;
}
