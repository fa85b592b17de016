import { Ajv, type ValidateFunction } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import type { JsonObject } from "../store/json-values.ts";

/** A vault's schema is the user's, so it cannot be compiled at build time as ours are. */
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
