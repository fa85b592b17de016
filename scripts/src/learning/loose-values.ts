// Older history was written by a model, so a field may hold anything. These helpers return what can
// be read, and undefined or an empty value for the rest.
import type { JsonObject } from "../store/json-values.ts";
import { isObject } from "../store/json-values.ts";

export function textIfAny(value: unknown): string | undefined {
  if (typeof value === "number") return String(value);
  return typeof value === "string" && value.trim() !== "" ? value : undefined;
}

/** A number that is not negative, even if it is stored as a string. */
export function numberOf(value: unknown): number | undefined {
  const amount = Number(textIfAny(value));
  return Number.isFinite(amount) && amount >= 0 ? amount : undefined;
}

/** A count, given as a number or as the list of what is counted. */
export function countOf(value: unknown): number | undefined {
  return Array.isArray(value) ? value.length : numberOf(value);
}

/**
 * An ISO timestamp in UTC, so that two can be compared as strings. A time without a zone is taken
 * as UTC on every machine.
 */
export function timeOf(value: unknown): string | undefined {
  if (typeof value !== "string" || !/^\d{4}-\d\d-\d\d/.test(value)) return undefined;
  const time = Date.parse(/[T ][\d:.]+$/.test(value) ? `${value}Z` : value);
  return Number.isNaN(time) ? undefined : new Date(time).toISOString();
}

export const objectOf = (value: unknown): JsonObject => (isObject(value) ? value : {});
export const objectsOf = (value: unknown): JsonObject[] =>
  Array.isArray(value) ? value.filter(isObject) : [];

export function textsOf(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((item) => typeof item === "string") : [];
}
