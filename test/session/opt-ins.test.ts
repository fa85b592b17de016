import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { longTest } from "../support/long.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";
import { committedFiles, drive, idsOf, sessionConfig, task } from "../support/session.ts";
import { startServer } from "../tracker/support/server.ts";
import { planned, running } from "./close/rig.ts";

const block = (key: string, mode: string, ...more: string[]) =>
  [`${key}:`, "enabled: true", `mode: ${mode}`, ...more].join("\n  ");
const repoWith = (settings: string[], files = {}) =>
  makeRepo({
    "CLAUDE.md": `${sessionConfig()}${settings.join("\n")}\n`,
    "src/base.txt": "base\n",
    ...files,
  });
const shownIds = ({ waves }) => waves.flatMap(idsOf);

longTest(
  "strict docs are planned by audience, and hold the close until they are written",
  async () => {
    const repo = repoWith([block("docs-orchestrator", "strict", "audiences: [user, dev, vault]")]);
    const session = await planned(repo, [task("a")]);
    const own = task("adr", {
      paths: ["docs/adr/1.md"],
      accept: [{ run: "test -f docs/adr/1.md" }],
    });
    expect(shownIds(session.plan)).toEqual(["a", "docs.user", "docs.dev"]);
    expect(shownIds(await session.submit([task("a"), own]))).toEqual(["a", "adr", "docs.user"]);

    await session.go();
    await session.finish("a");
    await session.finish("adr", { "docs/adr/1.md": "# Why\n" });
    expect((await session.next()).tasks).toMatchObject([
      { id: "docs.user", agent: "wavegate:docs-writer" },
    ]);
    await expect(session.close()).rejects.toThrow("not done: docs.user");

    await session.claim("docs.user");
    await expect(session.close()).rejects.toThrow("No user docs were changed");
    expect((await session.submit([task("a")])).changes).toContain(
      "docs.user.2 may write README.md",
    );

    await session.go();
    await session.finish("docs.user.2", { "README.md": "# Use a\n" });
    await session.close();
    expect(committedFiles(repo)).toEqual(["README.md", "docs/adr/1.md", "src/a.txt"]);
  },
);

longTest("in warn mode each opt-in leaves a note and the session closes", async () => {
  const server = await startServer(() => ({ status: 503, body: {} }));
  const repo = repoWith(
    [
      ...[
        "discovery-on-close: true",
        "ecosystem-health: true",
        `health-endpoints: [${server.url}/health]`,
      ],
      block("docs-orchestrator", "warn", "audiences: [user]"),
      block("drift-check", "warn"),
      block("vault-sync", "warn", "vault-dir: notes"),
      block("vault-integration", "warn", "vault-dir: absent"),
      "\n## Layout\n\nThe entry is `src/gone.ts`.",
    ],
    { "notes/old.md": "---\nid: [\n---\n" },
  );

  const session = drive(repo);
  const { overview } = await session.ok(["session", "start", "--type", "feature"]);
  expect(overview.ecosystem.endpoints).toMatchObject([{ status: "down" }]);

  await session.submit([task("a", { paths: ["src/**", "notes/new.md"] })]);
  expect(session.brief(await session.ok(["go"]), "a")).toContain("must fit this JSON Schema");

  await session.finish("a", {
    "src/a.txt": "a\n",
    "src/a.js": "try {\n  run();\n} catch (error) {}\n",
  });

  const { summary } = await session.close();
  expect(committedFiles(repo)).toContain("src/a.js");

  const notes = [
    /^docs-orchestrator: No user docs/,
    /^drift-check: CLAUDE.md.*src\/gone.ts/,
    /^vault-sync: notes\/old.md/,
    /^discovery-on-close: src\/a.js:3/,
    /^vault-integration: .*absent is not a folder/,
  ];

  expect(summary.notes).toEqual(
    expect.arrayContaining(notes.map((note) => expect.stringMatching(note))),
  );
});

longTest(
  "in strict mode the close is refused before any commit, and mirrors the session once all is fixed",
  async () => {
    const vault = scratchDir({ "50-sessions": "a file in the way", "bad.md": "---\nid: [\n---\n" });
    const repo = repoWith([
      ...["vault-sync", "vault-integration"].map((key) =>
        block(key, "strict", `vault-dir: ${vault}`),
      ),
      block("drift-check", "strict"),
      "\n## Layout\n\nThe entry is `src/entry.txt`.",
    ]);

    const head = repo.git("rev-parse", "HEAD");
    const session = await running(repo, [task("a", { paths: ["src/**"] })]);
    await session.finish("a");

    const { code, json } = await drive(repo).run(["close"]);
    expect([code, repo.git("rev-parse", "HEAD"), repo.has(".orchestrator/metrics")]).toEqual([
      2,
      head,
      false,
    ]);
    expect(json.error.message).toMatch(
      /drift-check is strict.*vault-sync is strict.*vault-integration is strict/s,
    );

    for (const file of ["50-sessions", "bad.md"]) rmSync(join(vault, file));
    repo.write({ "src/entry.txt": "entry\n" });
    expect((await session.answer(await session.close(), "include")).summary.notes).toEqual([]);
    expect(readdirSync(join(vault, "50-sessions"))).toHaveLength(1);
  },
);
