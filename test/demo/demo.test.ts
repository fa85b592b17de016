import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { printDemoProgress, renderDemoEnd } from "../../scripts/src/cli/render-demo.ts";
import { openSource } from "../../scripts/src/dashboard/data/source.ts";
import { wavegate } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { gitIn, makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";

longTest(
  "the demo runs a whole session in a repository of its own, which the dashboard then shows",
  async () => {
    const mine = makeRepo();
    const temp = scratchDir();
    // No identity, and settings that would each break a commit or send it to the user's repository.
    const home = scratchDir({
      ".gitconfig": "[commit]\ngpgsign = true\n[gpg]\nprogram = false\n",
      ".config/git/ignore": "src\n",
    });
    const env = {
      HOME: home,
      TMPDIR: temp,
      TEMP: temp,
      GIT_DIR: join(mine.root, ".git"),
      WAVEGATE_TASK: "other",
    };

    const { code, json: demo, stderr } = await wavegate(["demo"], { cwd: mine.root, env });
    expect([code, stderr]).toEqual([0, ""]);
    expect(demo).toMatchObject({ scripted: true, say: expect.stringContaining("scripted") });
    expect(demo.dashboard).toMatch(/wavegate\.mjs'? dashboard .*pocket-ledger/);
    expect([mine.git("rev-list", "--count", "--all"), mine.git("status", "--porcelain")]).toEqual([
      "1",
      "",
    ]);

    const git = (...args: string[]) => gitIn(demo.repo, ...args);
    expect(git("show", "--name-only", "--format=", "HEAD", "--", "src").split("\n")).toEqual([
      "src/csv.js",
      "src/report.js",
      "src/totals.js",
    ]);
    expect(git("log", "-1", "--format=%B")).toContain(`Wavegate-Session: ${demo.session}`);
    expect(git("status", "--porcelain")).toBe("");
    expect(readdirSync(join(demo.repo, ".orchestrator", "issues"))).toContain("1.md");
    expect(readFileSync(join(demo.repo, ".orchestrator/metrics/sessions.jsonl"), "utf8")).toContain(
      "It was blocked. Nobody has chosen",
    );

    const source = openSource(demo.repo);
    const { session } = demo;
    expect((await source.read("overview")).latest).toBe(session);

    const view = await source.read("session", { session });
    const [csv, totals, rates] = view.waves[0].tasks;
    expect(new Set([csv, totals, rates].map(({ attempts }) => attempts[0].from)).size).toBe(1);
    expect(csv).toMatchObject({
      refused: [{ path: "src/ledger.js" }],
      findings: [{ severity: "high" }],
      statements: [{ met: true }],
    });
    expect(totals.attempts).toMatchObject([
      { claim: { status: "done" }, outcome: "failed" },
      { outcome: "passed" },
    ]);
    expect(view).toMatchObject({
      commit: git("rev-parse", "HEAD"),
      carryover: [{ task: "rates", issue: 1 }],
    });
    expect(view.gates.map(({ wave }) => wave)).toEqual([null, 1, 1, 2, null]);
    expect(
      (await source.read("task", { session, task: "totals" })).runs[0].results[0].log.text,
    ).toContain("2025-03");
    expect((await source.read("task", { session, task: "rates" })).diff.files).toMatchObject([
      { newName: "src/rates.js" },
    ]);

    const written = vi.spyOn(process.stdout, "write").mockReturnValue(true);
    onTestFinished(() => written.mockRestore());
    demo.happenings.forEach(printDemoProgress(true).happened);

    const told = `${written.mock.calls.join("")}${renderDemoEnd(demo)}`.replace(/\s+/g, " ");
    expect(told).toMatch(
      /scripted.*csv The hook refused.*totals Not done after all.*review finds.*Committed.*Carried over: rates/,
    );
    expect(told.endsWith(demo.dashboard)).toBe(true);
  },
);
