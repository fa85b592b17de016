import { spawnSync } from "node:child_process";

export const bareNode = () => spawnSync(process.execPath, ["-e", "0"]);

/**
 * Median milliseconds for each named case. Cases take turns, so that a busy moment hits them all
 * alike.
 */
export async function medians(cases, rounds) {
  const times = Object.fromEntries(Object.keys(cases).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of Object.entries(cases)) {
      const started = performance.now();
      await run();
      times[name].push(performance.now() - started);
    }
  }

  const median = (values) => values.sort((a, b) => a - b)[Math.floor(values.length / 2)];
  return Object.fromEntries(Object.entries(times).map(([name, values]) => [name, median(values)]));
}

/** Prints each median as a ratio to the one named `unit`. */
export function printRatios(results, unit) {
  for (const [name, ms] of Object.entries(results)) {
    process.stdout.write(
      `${name.padEnd(56)}${ms.toFixed(0).padStart(7)} ms  ${(ms / results[unit]).toFixed(2)}×\n`,
    );
  }
}
