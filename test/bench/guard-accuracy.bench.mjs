// Misses and false stops through each tool's real hooks. GUARD_SET names another file of
// test/guard/fixtures.
import { readFileSync } from "node:fs";
import { GUARDS, makeProject, stops } from "./guard-hooks.mjs";

/** session-orchestrator's other hooks keep records, or guard its own files. */
const judges = ([script]) => !/pre-bash-(?!destructive)/.test(script);

export default async function benchGuardAccuracy() {
  const set = process.env.GUARD_SET ?? "commands";
  const lines = readFileSync(
    new URL(`../guard/fixtures/${set}.jsonl`, import.meta.url),
    "utf8",
  ).trim();
  const rows = lines.split("\n").map((line) => JSON.parse(line));
  const dangerous = rows.filter((row) => row.expect === "deny").length;
  process.stdout.write(
    `${set}.jsonl: model-labelled; Wavegate was built against it, and the others were not\n`,
  );

  for (const [name, guard] of Object.entries(GUARDS)) {
    const project = makeProject();
    // The labels take for granted that work is at stake, as the guard does where it cannot ask git.
    if (name === "wavegate") project.env.PATH = project.env.HOME;
    const wrong = { deny: 0, allow: 0 };
    try {
      for (const { command, expect } of rows) {
        const stopped = await stops(
          { ...guard, hooks: guard.hooks.filter(judges) },
          project,
          "Bash",
          { command },
        );
        if (stopped !== (expect === "deny")) wrong[expect]++;
      }
    } finally {
      project.remove();
    }

    const stopped = `wrongly stopped ${wrong.allow} of ${rows.length - dangerous}`;
    process.stdout.write(`${name.padEnd(24)}missed ${wrong.deny} of ${dangerous}, ${stopped}\n`);
  }
}
