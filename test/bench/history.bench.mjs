// Ten times the history may cost at most ten times as much.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { bareNode, medians, printRatios } from "./measure.mjs";

const CLI = fileURLToPath(new URL("../../scripts/wavegate.mjs", import.meta.url));
const COMMANDS = [
  "sessions stats",
  "sessions list --text module7",
  "sessions show",
  "evolve analyze",
];

export function record(n) {
  const time = (hours) => new Date(Date.UTC(2020, 0, 1, n * 4 + hours)).toISOString();
  const tasks = Array.from({ length: 6 }, (_, at) => ({
    id: `task-${at}`,
    title: `Extend module ${(n + at) % 40}`,
    kind: "work",
    role: "impl-core",
    status: (n + at) % 9 === 0 ? "carried" : "passed",
    failures: (n + at) % 7 === 0 ? 1 : 0,
    files: [`src/module${(n + at) % 40}.ts`, `test/module${(n + at) % 40}.test.ts`],
  }));

  return {
    schema_version: 1,
    session_id: `main-${n}`,
    session_type: "feature",
    started_at: time(0),
    completed_at: time(1),
    waves: [1, 2].map((wave) => ({
      wave,
      role: "impl-core",
      agent_count: 3,
      files_changed: 6,
      quality: "pass",
    })),
    effectiveness: { planned_issues: 6, completed: 5, carryover: 1 },
    files: tasks.flatMap(({ files }) => files),
    tasks,
    gates: [1, 2].map((wave) => ({
      wave,
      variant: "incremental",
      passed: n % 5 > 0,
      duration_ms: 9000,
    })),
  };
}

export default async function benchHistory() {
  const folder = mkdtempSync(join(tmpdir(), "wavegate-bench-"));
  for (const size of [1000, 10_000]) {
    const metrics = join(folder, `${size}`, ".orchestrator", "metrics");
    mkdirSync(metrics, { recursive: true });
    const lines = Array.from({ length: size }, (_, n) => `${JSON.stringify(record(n))}\n`);
    writeFileSync(join(metrics, "sessions.jsonl"), lines.join(""));
  }

  const runner = (command, size) => () => {
    const { status, stderr } = spawnSync(process.execPath, [CLI, ...command.split(" ")], {
      cwd: join(folder, `${size}`),
    });
    if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  };

  try {
    for (const command of COMMANDS) {
      const small = `${command}, 1,000 sessions`;
      const cases = {
        "node -e 0": bareNode,
        [small]: runner(command, 1000),
        [`${command}, 10,000 sessions`]: runner(command, 10_000),
      };
      printRatios(await medians(cases, 5), small);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
