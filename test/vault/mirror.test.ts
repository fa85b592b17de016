import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkNotes } from "../../scripts/src/vault/check-notes.ts";
import { createDailyNote } from "../../scripts/src/vault/daily.ts";
import { mirror, mirrorToVault } from "../../scripts/src/vault/mirror.ts";
import { openVault } from "../../scripts/src/vault/open-vault.ts";
import { configWith, TOKEN } from "../discovery/support.ts";
import { wavegate } from "../support/cli.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";

const SESSION = {
  session_id: "main-2026-03-01-0900",
  session_type: "deep",
  started_at: "2026-03-01T09:00:00Z",
  completed_at: "2026-03-01T10:00:00Z",
  waves: [{ wave: 1, role: "Impl-Core", agent_count: 2, files_changed: 3, quality: "pass" }],
};
const LEARNING = {
  id: "one",
  type: "fragile-file",
  subject: "src/cart.ts",
  insight: "It breaks often.",
  confidence: 0.5,
  source_session: SESSION.session_id,
  created_at: "2026-03-01T10:00:00Z",
};
const NOTE = "40-learnings/src-cart-ts.md";

const lines = (...records: object[]) =>
  records.map((record) => `${JSON.stringify(record)}\n`).join("");
const records = (...learnings: object[]) => ({
  ".orchestrator/metrics/sessions.jsonl": lines(SESSION),
  ".orchestrator/metrics/learnings.jsonl": lines(...learnings),
});
const read = (vault: string, path: string) => readFileSync(join(vault, path), "utf8");
const actions = async (root: string, vault: string) =>
  (await mirror(root, vault)).notes.map(({ action }) => action);

test("a note is created, left alone, updated, and kept once a person has edited it", async () => {
  const root = scratchDir(records(LEARNING));
  const vault = scratchDir();
  expect(await actions(root, vault)).toEqual(["created", "created"]);
  expect(read(vault, NOTE)).toContain(`[[${SESSION.session_id}]]`);

  writeFiles(vault, { [NOTE]: read(vault, NOTE).replaceAll("\n", "\r\n") });
  expect(await actions(root, vault)).toEqual(["unchanged", "unchanged"]);

  writeFiles(root, records({ ...LEARNING, confidence: 0.9 }));
  expect(await actions(root, vault)).toEqual(["unchanged", "updated"]);

  const ours = read(vault, NOTE);
  writeFiles(root, records({ ...LEARNING, insight: "Newer." }));
  for (const edited of [
    `${ours}My remark\n`,
    ours.replace("verified", "archived"),
    ours.replace(/_checksum.*\n/, ""),
  ]) {
    writeFiles(vault, { [NOTE]: edited });
    expect(await actions(root, vault)).toEqual(["unchanged", "kept"]);
    expect(read(vault, NOTE)).toBe(edited);
  }
});

test("a name that is taken gets a suffix, and the earlier tool's note is kept as the record's", async () => {
  const earlier = "---\n_generator: session-orchestrator-vault-mirror@1\n---\n";
  const vault = scratchDir({ [NOTE]: "Mine", [`50-sessions/${SESSION.session_id}.md`]: earlier });
  const root = scratchDir(records(LEARNING, { ...LEARNING, id: "two", type: "recurring-issue" }));
  expect(await actions(root, vault)).toEqual(["kept", "created", "created"]);
  expect(await actions(root, vault)).toEqual(["kept", "unchanged", "unchanged"]);
  expect(read(vault, NOTE)).toBe("Mine");
});

test("whatever a record holds, its note stays in its folder, passes the check and holds no secret", async () => {
  const subjects = ["../../up", "日本語", "123", "con", "a: b\n---\n#tag", "x".repeat(400)];
  const insight = `See [[gone]] <img src=x> ${TOKEN}\n\`\`\`dataviewjs`;
  const root = scratchDir(
    records(...subjects.map((subject, at) => ({ ...LEARNING, id: `${at}`, subject, insight }))),
  );
  const vault = scratchDir();
  const { notes } = await mirror(root, vault);

  expect(readdirSync(join(vault, "40-learnings"))).toHaveLength(subjects.length);
  expect(await checkNotes(openVault(vault, []))).toMatchObject({
    errors: [],
    warnings: [],
    files_checked: subjects.length + 1,
  });
  expect(notes.map(({ path }) => read(vault, path)).join()).not.toMatch(/ghp_|[^\\]<img|```/);
});

test("the earlier tool's flags work, and a dry run writes nothing", async () => {
  const cwd = scratchDir({ "in.jsonl": `${lines(LEARNING)}{"torn` });
  const vault = scratchDir();
  const args = [
    "vault",
    "mirror",
    "--vault-dir",
    vault,
    "--source",
    "in.jsonl",
    "--kind",
    "learning",
  ];

  const expected = { notes: [{ action: "created", path: NOTE }], skipped: 1 };
  expect((await wavegate([...args, "--dry-run"], { cwd })).json).toMatchObject(expected);
  expect(readdirSync(vault)).toEqual([]);
  expect((await wavegate(args, { cwd })).json).toMatchObject(expected);
  expect(read(vault, NOTE)).toContain("It breaks often.");
  await expect(
    mirror(cwd, vault, { source: join(cwd, "in.jsonl"), kind: "session" }),
  ).rejects.toThrow("is a session");
  expect((await wavegate(["vault", "daily"], { cwd })).json.error.code).toBe("no-vault");
});

test("close mirrors only when asked to, and never makes a vault of a mistyped folder", async () => {
  const root = scratchDir({ ...records(LEARNING), "vault/.keep": "" });

  const close = (folder: string, enabled = true) =>
    mirrorToVault(
      root,
      configWith({ "vault-integration": { enabled, "vault-dir": folder, mode: "strict" } }),
    );

  expect(await close("vault", false)).toMatchObject({ status: "off", written: [] });
  expect((await close("vault")).written).toContain(join(root, "vault", NOTE));
  expect(await close("valut")).toMatchObject({ status: "failed", blocking: true });
  expect(readdirSync(root)).not.toContain("valut");
});

test("a daily note is valid, is made once, and follows the vault's template", async () => {
  const vault = scratchDir();
  expect(createDailyNote(vault).action).toBe("created");
  expect(await checkNotes(openVault(vault, []))).toMatchObject({
    status: "ok",
    files_checked: 1,
    files_skipped_no_frontmatter: 0,
  });

  writeFiles(vault, {
    "03-daily/2026-03-01.md": "Mine",
    "_templates/daily.md": "{{weekday}} {{date}}",
  });
  expect([
    createDailyNote(vault, "2026-03-01").action,
    read(vault, "03-daily/2026-03-01.md"),
  ]).toEqual(["exists", "Mine"]);
  expect(readFileSync(createDailyNote(vault, "2026-03-02").path, "utf8")).toBe("Monday 2026-03-02");
  for (const date of ["2026-02-30", "../x"]) {
    expect(() => createDailyNote(vault, date)).toThrow("is not a date");
  }
});
