import type { Command } from "commander";
import picocolors from "picocolors";

/** A command's result: `data` is printed as JSON for programs, and `text` for people. */
export interface Outcome {
  data: unknown;
  text: () => string;
  exitCode?: number;
}

export const colour = picocolors.createColors(
  Boolean(process.stdout.isTTY) && !process.env.NO_COLOR,
);

/** Removes control characters from untrusted text, so that it cannot drive the terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, "");

export function wantsJson(jsonFlag: boolean): boolean {
  return jsonFlag || !process.stdout.isTTY;
}

export function printWarning(message: string): void {
  process.stderr.write(`wavegate: ${message}\n`);
}

export function print({ data, text, exitCode }: Outcome, jsonFlag: boolean): void {
  process.stdout.write(`${wantsJson(jsonFlag) ? JSON.stringify(data) : text()}\n`);
  process.exitCode = exitCode ?? 0;
}

/** Wraps a command's work as a commander action that prints its outcome. */
export function respond<Args extends unknown[]>(
  work: (...args: Args) => Outcome | Promise<Outcome>,
): (this: Command, ...args: Args) => Promise<void> {
  return async function (...args) {
    print(await work(...args), Boolean(this.optsWithGlobals().json));
  };
}

/** For options that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
