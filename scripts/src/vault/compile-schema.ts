import { Ajv, type ValidateFunction } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import type { JsonObject } from "../store/json-values.ts";

/**
 * Compiles a vault's own schema at run time, whereas Wavegate's are compiled at build time. It is
 * in a file of its own so that Ajv is loaded only when needed.
 */
export function compileSchema(
  { $schema, ...schema }: JsonObject,
  formats: Record<string, RegExp>,
): ValidateFunction {
  const Validator = /20(?:19|20)/.test(String($schema)) ? Ajv2020 : Ajv;
  return new Validator({
    allErrors: true,
    verbose: true,
    strict: false,
    logger: false,
    formats,
  }).compile(schema);
}
