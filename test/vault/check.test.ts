import { expect, test } from "vitest";
import { DEFAULT_CONFIG } from "../../scripts/src/config/session-config.ts";
import { checkNotes } from "../../scripts/src/vault/check-notes.ts";
import { checkVault } from "../../scripts/src/vault/check-vault.ts";
import { openVault } from "../../scripts/src/vault/open-vault.ts";
import { vaultSchemaFor } from "../../scripts/src/vault/vault-schema-for.ts";
import { configWith, daysAgo, found } from "../discovery/support.ts";
import { wavegate } from "../support/cli.ts";
import { type Files, scratchDir } from "../support/scratch.ts";

const note = (body = "", more = "", age = 0) =>
  `---\nid: a-note\ntype: note\ncreated: 2026-01-02\nupdated: ${daysAgo(age).slice(0, 10)}\n${more}---\n${body}\n`;
const check = (files: Files, exclude: string[] = []) =>
  checkNotes(openVault(scratchDir(files), exclude));
const places = (faults: { file?: string; line?: number }[]) =>
  faults.map(({ file, line }) => `${file}:${line}`);
const sync = (values: object = {}) => ({
  "vault-sync": { ...DEFAULT_CONFIG["vault-sync"], enabled: true, "vault-dir": "vault", ...values },
});

test("every form of link that Obsidian resolves is accepted", async () => {
  const links = [
    "[[Café Plan]] [[café plan|the plan]] [[work/Café Plan.md]] [[../work/Café Plan]] [[Roadmap]] [[old]]",
    "[[Café Plan#Goals next]] [[Café Plan#^key]] [[#Here]] ![[chart.png|200]] | [[Café Plan\\|in a table]] |",
    "`[[code]]` %% [[comment]]\n%% \\[[escaped]]\n```\n[[fenced]]\n```\n# Here",
  ];
  const report = await check({
    "home/index.md": note(links.join("\n"), "tags:\nstatus:\n"),
    "work/Cafe\u0301 Plan.md": Buffer.from(
      `\ufeff${note("## Goals: next\nText ^key", "aliases: [Roadmap]\n")}`.replaceAll("\n", "\r\n"),
      "utf16le",
    ),
    "files/chart.png": "",
    "plain.md": "No frontmatter",
    "90-archive/old.md": "---\nid: 1\n---\n[[gone]]",
    ".trash/x.md": "[[gone]]",
  });

  expect(report).toMatchObject({
    status: "ok",
    files_checked: 3,
    files_skipped_no_frontmatter: 1,
    excluded_count: 1,
  });
});

test("bad frontmatter and dead links are reported on their lines", async () => {
  const files = {
    "a.md": note(
      "[[gone]]\n[[b#No such heading]]\n[[wrong/b]]",
      "status: finished\ntags: [Bad Tag]\n",
    ),
    "b.md": "---\nid: [\n---\n",
    "c.md": "---\nid: only-id\n---\n",
    "drafts/d.md": "[[gone]]",
  };

  const { errors, warnings } = await check(files, ["drafts/**"]);
  expect(places(errors)).toEqual(["a.md:6", "a.md:7", "b.md:2", "c.md:2", "c.md:2", "c.md:2"]);
  expect(places(warnings)).toEqual(["a.md:9", "a.md:10", "a.md:11"]);
});

test("the vault's own schema replaces the built-in one, and a broken one is named", async () => {
  const schema = {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    required: ["owner"],
    properties: { due: { format: "date" } },
  };
  const cwd = scratchDir({
    "_meta/frontmatter.schema.json": JSON.stringify(schema),
    "a.md": "---\nowner: me\n---\n",
    "b.md": "---\ndue: soon\n---\n",
  });

  const { code, json } = await wavegate(["vault", "check", "--vault-dir", "."], { cwd });
  expect([code, places(json.errors)]).toEqual([2, ["b.md:2", "b.md:2"]]);
  await expect(check({ "_meta/frontmatter.schema.json": '{"type": "thing"}' })).rejects.toThrow(
    "frontmatter.schema.json",
  );
});

test("close is blocked only in strict mode, by frontmatter or a missing vault and not by links", async () => {
  const root = scratchDir({
    "vault/a.md": note("[[gone]]"),
    "vault/b.md": note("", "status: x\n"),
  });
  const outcome = (values: object) => checkVault(root, configWith(sync(values)));
  expect(await checkVault(root, configWith())).toMatchObject({ status: "off" });
  expect(await outcome({ mode: "off" })).toMatchObject({ status: "off" });
  expect(await outcome({})).toMatchObject({
    status: "failed",
    blocking: false,
    problems: [{ file: "vault/b.md", line: 6 }],
  });
  expect(await outcome({ mode: "strict" })).toMatchObject({ blocking: true });
  expect(await outcome({ mode: "strict", exclude: ["b.md"] })).toMatchObject({
    status: "passed",
    warnings: [{ file: "vault/a.md" }],
  });
  expect(await outcome({ mode: "strict", "vault-dir": "typo" })).toMatchObject({
    blocking: true,
    problems: [{ message: expect.stringContaining("typo") }],
  });
});

test("project notes go stale by their tier, in discovery and at close", async () => {
  const root = scratchDir({
    "vault/01-projects/top/_overview.md": note("[[gone]]", "tier: top\n"),
    "vault/01-projects/top/context.md": note("", "", 45),
    "vault/01-projects/top/meeting.md": note("", "", 400),
    "vault/01-projects/usual/_overview.md": note("", "", 45),
    "vault/01-projects/resting/_overview.md": note("", "", 400),
    "vault/01-projects/resting/_passive.md": "",
    "vault/01-projects/synced/_overview.md": note(
      "",
      "lastSync: 2026-01-01\nlastCommit: 2026-01-20\n",
    ),
  });

  expect(await found(root, "vault", sync())).toEqual([
    "dangling-wiki-link vault/01-projects/top/_overview.md:8",
    "stale-note vault/01-projects/top/context.md:5",
    "unsynced-overview vault/01-projects/synced/_overview.md:6",
  ]);

  const staleness = {
    enabled: true,
    mode: "strict",
    thresholds: { top: 50, active: 40, archived: 1 },
  } as const;
  const { blocking, problems } = await checkVault(
    root,
    configWith({ ...sync({ enabled: false }), "vault-staleness": staleness }),
  );

  expect([blocking, places(problems)]).toEqual([
    true,
    ["vault/01-projects/synced/_overview.md:6", "vault/01-projects/usual/_overview.md:5"],
  ]);
});

test("only a task that can write a note is given the schema", () => {
  const root = scratchDir({ "vault/_meta/frontmatter.schema.json": '{"required":["owner"]}' });
  const text = (patterns: string[], values = {}) =>
    vaultSchemaFor(root, configWith(sync(values)), patterns);
  for (const pattern of ["vault/**", "vault/people/new.md", "**/*.md", "vault/"]) {
    expect(text([pattern])).toContain('"owner"');
  }

  for (const patterns of [["src/**", "README.md"], ["vault/chart.png"], []]) {
    expect(text(patterns)).toBeUndefined();
  }

  expect(text(["vault/**"], { enabled: false })).toBeUndefined();
  expect(text(["**"], { "vault-dir": "../elsewhere" })).toBeUndefined();
  expect(text(["notes/a.md"], { "vault-dir": null })).toContain('"updated"');
});
