import { InvalidArgumentError } from "commander";

/** The value of a flag that takes seconds. */
export function readSeconds(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a number of seconds.");
}
