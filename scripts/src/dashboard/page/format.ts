import { elapsed } from "../../text/duration.ts";

const UNKNOWN = "–";
const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });

type Figure = number | null | undefined;

const known =
  (write: (value: number) => string) =>
  (value: Figure): string =>
    typeof value === "number" && Number.isFinite(value) ? write(value) : UNKNOWN;

export const amount = known((value) => value.toLocaleString());
export const percentIfKnown = known((rate) => `${Math.round(rate * 100)}%`);
export const dollars = known(
  (value) =>
    `$${value.toLocaleString(undefined, { minimumFractionDigits: 2, maximumFractionDigits: 2 })}`,
);
export const seconds = known((value) => elapsed(value * 1000));
export const moment = (time: string): string => known(MOMENT.format)(Date.parse(time));
export const clock = (time: string): string => known(CLOCK.format)(Date.parse(time));
