import { join } from "node:path";
import { expect, test } from "vitest";
import { submitPlan } from "../../../scripts/src/session/actions/submit-plan.ts";
import { conventionalSubject, wrapLine } from "../../../scripts/src/session/close/conventional.ts";
import { parseTrailers, withTrailers } from "../../../scripts/src/session/close/trailers.ts";
import { noteTranscript } from "../../../scripts/src/session/transcript/transcripts.ts";
import { longTest } from "../../support/long.ts";
import { scratchDir } from "../../support/scratch.ts";
import { sampleRepo, task } from "../../support/session.ts";
import { historyOf, planned, running } from "./rig.ts";

const CO_AUTHOR = "Co-Authored-By: Claude Sample <noreply@anthropic.com>";
const lines = (...entries: object[]) => entries.map((entry) => JSON.stringify(entry)).join("\n");
const reply = (id: string, timestamp = "2999-01-01T00:00:00.000Z") => ({
  type: "assistant",
  timestamp,
  message: { id, usage: { input_tokens: 100, cache_read_input_tokens: 7, output_tokens: 10 } },
});

longTest(
  "the close step tells what will happen, and the close does no more than that",
  async () => {
    const repo = sampleRepo();
    repo.addRemote();
    repo.write({ "mine.txt": "" });
    const earlier = repo.commit("My own work").slice(0, 7);
    const transcripts = scratchDir({
      "c.jsonl": lines(
        { attachment: { type: "remote_session_change", commit: CO_AUTHOR } },
        ...[reply("before", "2000-01-01T00:00:00.000Z"), reply("one"), reply("one")],
      ),
      "c/subagents/agent-1.jsonl": `${lines(reply("two"))}\n{"usage": broken`,
    });
    noteTranscript(repo.root, "c", join(transcripts, "c.jsonl"));

    const session = await planned(repo, [task("a")], "c");
    const plan = { goal: "Goal", message: "feat: add a\n\nIt was missing.", tasks: [task("a")] };
    await submitPlan(session, JSON.stringify(plan), "stdin");
    await session.go();
    await session.finish("a");

    const step = await session.next();
    expect(step.say).toContain(
      `origin/main, along with 1 earlier commit not pushed yet: ${earlier} My own work.`,
    );
    expect(step.summary.usage).toEqual({ turns: 2, tokens: 220, cost_usd: null });

    repo.write({ "src/a.txt": "a late tweak\n" });
    const { summary } = await session.close();
    expect(summary).toMatchObject({ files: 1, late_changes: ["src/a.txt"], usage: { turns: 2 } });
    expect(repo.git("show", "--name-only", "--format=")).toBe("src/a.txt");
    expect(repo.git("status", "--porcelain")).toBe("");
    expect(historyOf(repo)).toMatchObject([{ tasks: [{ evidence: { proved: 1, held: 0 } }] }]);
    expect(repo.git("log", "-1", "--format=%B")).toContain(
      `feat: add a\n\nIt was missing.\n\n${CO_AUTHOR}\nWavegate-Gate:`,
    );
  },
);

longTest.each([
  ["asks for it", { "commit-history": "true" }, {}],
  ["tracks it", {}, { ".orchestrator/metrics/sessions.jsonl": "" }],
])("history is committed where the repository %s", async (_, settings, files) => {
  const session = await running(sampleRepo(settings, files), [task("a")]);
  await session.finish("a");

  expect((await session.next()).say).toContain("also hold .orchestrator/metrics/");
  expect((await session.close()).summary.records).toContain(".orchestrator/metrics/sessions.jsonl");
});

test("a trailer of any length fits in 100 columns, and reads back", () => {
  const checks = Array.from({ length: 30 }, (_, at) => ({ name: `check-${at}`, status: "pass" }));
  const trailer = {
    tree: "a".repeat(64),
    gate: { checks },
    accepted: ["check-29"],
    uncommitted: 2,
    evidence: { proved: 1, held: 2 },
  };
  const message = withTrailers(withTrailers("fix: a", "old", trailer), "s", trailer);

  expect(message.split("\n").filter((line) => line.length > 100)).toEqual([]);
  expect(message.match(/proved=/g)).toHaveLength(1);
  expect(parseTrailers(message)).toMatchObject({ checks, uncommitted: 2, session: "s" });
  expect(parseTrailers(message)?.checks.at(-1)?.accepted).toBe(true);
});

test.each([
  ["Add a CSV export.", "feat: add a CSV export"],
  ["Fix the parser", "fix: fix the parser"],
  ["docs(api): Explain it", "docs(api): explain it"],
  ["HTTPServer takes a port", "feat: `HTTPServer` takes a port"],
])("the goal %s becomes a conventional subject", (goal, subject) => {
  expect(conventionalSubject(goal, "feat")).toBe(subject);
});

test("a long list item is wrapped under its text", () => {
  expect(wrapLine(`- ${"word ".repeat(20)}end`)).toBe(`- ${"word ".repeat(18)}word\n  word end`);
});
