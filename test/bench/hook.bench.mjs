// How long a tool call waits for the PreToolUse hook, beside a bare Node and two peers.
import assert from "node:assert/strict";
import { appendFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CONVERSATION, GUARDS, makeProject, runNode, stops } from "./guard-hooks.mjs";
import { medians, printRatios } from "./measure.mjs";

const ROUNDS = 101;
const UNIT = "node -e 0";
const HARMLESS = { command: "git status --short && npm test 2>&1 | tee /tmp/test.log" };
const DENIED = { command: "cd src && git reset --hard" };

async function startSession(project, events) {
  const env = { ...project.env, CLAUDE_CODE_SESSION_ID: CONVERSATION };
  const cli = (...args) =>
    runNode([join(GUARDS.wavegate.root, "scripts/wavegate.mjs"), ...args], { ...project, env });
  const { code, stdout } = await cli("session", "start");
  assert.equal(code, 0, stdout);

  const sessions = join(project.root, ".orchestrator/state/sessions");
  const entry = JSON.stringify({
    v: 1,
    at: new Date().toISOString(),
    type: "write-refused",
    task: null,
    path: "a.ts",
  });

  appendFileSync(
    join(sessions, readdirSync(sessions)[0], "journal.jsonl"),
    `${entry}\n`.repeat(events),
  );
  assert.equal((await cli("next")).code, 0);

  const commit = { command: "git commit -m x" };
  assert(
    await stops(GUARDS.wavegate, project, "Bash", commit),
    "the hook does not see the session",
  );
}

/** Unlike times, counts of instructions do not depend on what else the machine is doing. */
async function printInstructions(cases, projects) {
  const counts = join(projects[0].env.HOME, "counts.txt");
  for (const project of projects) {
    project.under = [
      "valgrind",
      "--tool=cachegrind",
      "--cache-sim=no",
      `--cachegrind-out-file=${counts}`,
    ];
  }

  let unit;
  for (const [name, run] of cases) {
    // The work of Node's own start varies by some per cent from run to run, so the least counts.
    let count = Infinity;
    for (let round = 0; round < 5; round++) {
      await run();
      count = Math.min(count, Number(/^summary: (\d+)/m.exec(readFileSync(counts, "utf8"))[1]));
    }
    unit ??= count;
    process.stdout.write(`${name.padEnd(56)}${(count / unit).toFixed(2)}× the instructions\n`);
  }
}

export default async function benchHook() {
  const projects = Array.from({ length: 4 }, makeProject);
  const [outside, inSession, longJournal, forPeers] = projects;
  // The reset is denied only if it would lose something.
  for (const { root } of projects)
    appendFileSync(join(root, "src/index.ts"), "// Not committed.\n");

  const call =
    (name, project, input, stopped, tool = "Bash") =>
    async () =>
      assert.equal(await stops(GUARDS[name], project, tool, input), stopped);

  try {
    await startSession(inSession, 0);
    await startSession(longJournal, 10_000);
    const places = {
      "no session": outside,
      "in a session": inSession,
      "in a session of 10,000 events": longJournal,
    };

    const ownCases = Object.entries(places).flatMap(([place, project]) => {
      const edit = { file_path: join(project.root, "src/index.ts"), content: "" };
      return [
        [`wavegate, ${place}`, call("wavegate", project, HARMLESS, false)],
        [`wavegate, ${place}, a denial`, call("wavegate", project, DENIED, true)],
        [`wavegate, ${place}, a file write`, call("wavegate", project, edit, false, "Write")],
      ];
    });

    const bare = () => runNode(["-e", "0"], outside);
    if (process.env.HOOK_INSTRUCTIONS) {
      // A denial also starts git, which Valgrind does not count.
      const allowed = ownCases.filter(([name]) => !/denial|10,000/.test(name));
      return await printInstructions([[UNIT, bare], ...allowed], projects);
    }

    const cases = {
      [UNIT]: bare,
      ...Object.fromEntries(ownCases),
      "cc-safety-net": call("cc-safety-net", forPeers, HARMLESS, false),
      "session-orchestrator, its hooks side by side": call(
        "session-orchestrator",
        forPeers,
        HARMLESS,
        false,
      ),
    };
    printRatios(await medians(cases, ROUNDS), UNIT);
  } finally {
    for (const project of projects) project.remove();
  }
}
