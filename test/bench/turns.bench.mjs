// The sessions are those of test/host/turns.test.ts, which needs Vitest's scratch folders and hooks.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const RUN_TESTS = fileURLToPath(new URL("../run.mjs", import.meta.url));

export default function turns() {
  const folder = mkdtempSync(join(tmpdir(), "wavegate-bench-"));
  const file = join(folder, "turns.jsonl");
  try {
    execFileSync(process.execPath, [RUN_TESTS, "--all", "test/host/turns.test.ts"], {
      env: { ...process.env, WAVEGATE_TURNS_FILE: file },
    });

    const rows = readFileSync(file, "utf8").trim().split("\n").map(JSON.parse);
    for (const { name, turns, context } of rows) {
      const ratio = (context / rows[0].context).toFixed(1);
      process.stdout.write(`${name.padEnd(26)}${turns} turns, ${ratio}× the context\n`);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
