import { elapsed } from "../../text/duration.ts";

const UNKNOWN = "–";
const DATE_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });

type Figure = number | null | undefined;

const orUnknown =
  (format: (value: number) => string) =>
  (value: Figure): string =>
    typeof value === "number" && Number.isFinite(value) ? format(value) : UNKNOWN;

export const amount = orUnknown((value) => value.toLocaleString());
export const percentIfKnown = orUnknown((rate) => `${Math.round(rate * 100)}%`);
export const dollars = orUnknown(
  (value) =>
    `$${value.toLocaleString(undefined, { minimumFractionDigits: 2, maximumFractionDigits: 2 })}`,
);
export const seconds = orUnknown((value) => elapsed(value * 1000));
export const dateTime = (time: string): string => orUnknown(DATE_TIME.format)(Date.parse(time));
export const clock = (time: string): string => orUnknown(CLOCK.format)(Date.parse(time));
