import { WavegateError } from "../../errors/wavegate-error.ts";

interface Limit {
  /** The default. null means unlimited. */
  fallback: number | null;
  min: number;
  max?: number;
  whole?: true;
  about: string;
}

export const LIMITS = {
  max_sessions: { fallback: 5, min: 1, max: 50, whole: true, about: "the most sessions" },
  max_stories: {
    fallback: 3,
    min: 1,
    max: 10,
    whole: true,
    about: "the most issues to take, all at once",
  },
  max_hours: { fallback: 4, min: 0.5, max: 24, about: "the most hours" },
  confidence_threshold: {
    fallback: 0.85,
    min: 0,
    max: 1,
    about: "how sure the mode selector has to be",
  },
  max_tokens: { fallback: null, min: 1, whole: true, about: "the token budget" },
  max_cost: { fallback: null, min: 0.01, about: "the cost budget, in US dollars" },
  max_cycles: { fallback: 3, min: 1, max: 20, whole: true, about: "the most plans for one goal" },
  stall_seconds: { fallback: 600, min: 1, about: "how long one agent may be silent" },
  inactivity_timeout: {
    fallback: 300,
    min: 1,
    about: "seconds for which all stories at once may be silent",
  },
} as const satisfies Record<string, Limit>;

export type LimitName = keyof typeof LIMITS;
export type RunLimits = {
  [Name in LimitName]: (typeof LIMITS)[Name]["fallback"] extends null ? number | null : number;
};

export const flagOf = (name: LimitName): string => `--${name.replaceAll("_", "-")}`;

export const DEFAULT_LIMITS = Object.fromEntries(
  Object.entries(LIMITS).map(([name, { fallback }]) => [name, fallback]),
) as RunLimits;

/** Reads `500000`, `500_000`, `500,000`, `500k` and `$2.50`. The ambiguous `1,5` is NaN. */
function parseNumber(text: string): number {
  const [, digits, unit] =
    /^\$?((?:[1-9]\d{0,2}(?:[,_]\d{3})+|\d*)(?:\.\d+)?)([km]?)$/i.exec(text.trim()) ?? [];
  const power = { k: 3, m: 6 }[unit?.toLowerCase() ?? ""] ?? 0;
  return digits ? Number(`${digits.replace(/[,_]/g, "")}e${power}`) : Number.NaN;
}

/**
 * Parses a limit's flag. A number out of range is clamped, with a warning. Other text is refused.
 */
export function readLimit(name: LimitName, text: string, warn: (message: string) => void): number {
  const { min, max, whole }: Limit = LIMITS[name];
  const value = parseNumber(text);
  const range = max === undefined ? `of ${min} or more` : `from ${min} to ${max}`;
  // 0 is refused for a limit with no maximum, where it could mean "unlimited" or "nothing".
  if (
    !Number.isFinite(value) ||
    (whole && !Number.isInteger(value)) ||
    (value === 0 && max === undefined)
  ) {
    const kind = whole ? "whole number" : "number";
    const example = LIMITS[name].fallback ?? (whole ? "500k" : 5);
    throw new WavegateError("usage", `${flagOf(name)} takes a ${kind} ${range}, not "${text}".`, {
      hint: `For example: ${flagOf(name)} ${example}`,
    });
  }

  const clamped = Math.min(Math.max(value, min), max ?? Number.POSITIVE_INFINITY);
  if (clamped !== value) {
    warn(`${flagOf(name)} takes a number ${range}, so ${text} counts as ${clamped}.`);
  }

  return clamped;
}
