// Judging must take time in step with a command's length, whatever it holds: four times the text,
// about four times the time. A shape can show up to ten times, once, at the size where its garbage
// outgrows V8's young generation; past it, four again.
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { printRatios } from "./measure.mjs";

const SMALL = 50_000;
const SHAPES = {
  list: ["", "ls -la; "],
  pipeline: ["", "cat | "],
  arguments: ["echo ", "a "],
  substitutions: ["echo ", "$(pwd)"],
  redirects: ["", "echo a > f; "],
  "a here-document": ["cat <<E\n", "$a text\n"],
  "open quotes": ["", '"a;'],
  "open braces": ["echo ", "{a,"],
  "open arithmetic": ["echo ", "$(("],
  denials: ["", "git reset --hard; "],
  SQL: ["psql <<E\n", "select 'a'; /* b */\n"],
  "open SQL blocks": ["psql <<'E'\ndo $$", " do $a$ x"],
  Python: ["python3 - <<E\nopen(", "a = 'b'\n"],
};

/**
 * The least processor time of several runs, in milliseconds: other processes and a cold compiler
 * only ever add to it.
 */
function leastCpuTime(run) {
  const times = Array.from({ length: 5 }, () => {
    const before = process.cpuUsage();
    run();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  });
  return Math.min(...times);
}

export default async function benchGuardScaling() {
  const entry = fileURLToPath(new URL("../../scripts/src/guard/judge-command.ts", import.meta.url));
  const [bundle] = buildSync({
    entryPoints: [entry],
    bundle: true,
    platform: "node",
    format: "esm",
    write: false,
  }).outputFiles;

  const { judgeCommand } = await import(
    `data:text/javascript;base64,${Buffer.from(bundle.contents).toString("base64")}`
  );
  const policy = { rules: [], regenerable: [], secrets: [], protectedBranches: [], warnings: [] };
  const context = {
    root: "/home/dev/shop",
    cwd: "/home/dev/shop",
    home: "/home/dev",
    policy,
    allowDestructive: () => false,
  };

  for (const [name, [start, unit]] of Object.entries(SHAPES)) {
    const timeFor = (size) =>
      leastCpuTime(() => judgeCommand(`${start}${unit.repeat(size / unit.length)}x`, context));
    const large = timeFor(4 * SMALL);
    printRatios(
      { [`${name}, 50 kB`]: timeFor(SMALL), [`${name}, 200 kB`]: large },
      `${name}, 50 kB`,
    );
  }
}
