import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { renderCosts } from "../../../scripts/src/authoring/tokens/render.ts";
import { auditTokens } from "../../../scripts/src/authoring/tokens/token-audit.ts";
import { startHost } from "../../host/support/host.ts";
import { wavegate } from "../../support/cli.ts";
import { makeRepo } from "../../support/repo.ts";
import { scratchDir } from "../../support/scratch.ts";
import { page } from "../support.ts";

const PROJECT = {
  "CLAUDE.md":
    "@one.md, `@span.md` and @with\\ space.md#top, me@mail.md\n```\n@fence.md\n```\n<!-- @comment.md -->\n",
  "one.md": "@docs/two.md @CLAUDE.md",
  "docs/two.md": "@three.md",
  "docs/three.md": "@four.md",
  "docs/four.md": "@five.md",
  "docs/five.md": "",
  "with space.md": "",
  "span.md": "",
  "mail.md": "",
  "fence.md": "",
  "comment.md": "",
  "AGENTS.md": "",
  "CLAUDE.local.md": "",
  "app/CLAUDE.md": "",
  ".claude/CLAUDE.md": "",
  ".claude/rules/style/all.md": "",
  ".claude/rules/api.md": page("paths: src/**"),
};

test.each([
  ["CLAUDE.md", PROJECT, ["AGENTS.md", ".claude/rules/api.md", "app/CLAUDE.md"]],
  ["AGENTS.md alone", { "AGENTS.md": "@more.md", "more.md": "" }, []],
])(
  "with %s, the files counted as always loaded are those that the real client sends",
  async (_, project, later) => {
    const marked = Object.entries(project).map(([file, text]) => [file, `${text}\n[[${file}]]\n`]);
    const { root } = makeRepo(Object.fromEntries(marked));
    const host = await startHost({ cwd: root });
    await host.say("Hello");

    const sent = Object.keys(project).filter((file) =>
      host.model.turns[0].heard.includes(`[[${file}]]`),
    );

    const { files } = await auditTokens(root);
    const named = (always: boolean) =>
      files.filter((cost) => cost.alwaysLoaded > 0 === always).map(({ file }) => file);
    expect(sent.length).toBeGreaterThan(1);
    expect(named(true).sort()).toEqual(sent.sort());
    expect(named(false).sort()).toEqual(later.sort());
  },
);

test.skipIf(process.platform === "win32")(
  "a CLAUDE.md that links to AGENTS.md counts once",
  async () => {
    const root = scratchDir({ "AGENTS.md": "Run the tests." });
    symlinkSync("AGENTS.md", join(root, "CLAUDE.md"));
    expect((await auditTokens(root)).files).toMatchObject([{ file: "CLAUDE.md", bytes: 14 }]);
  },
);

test("only the description of a skill is always loaded, and nothing of one that the model cannot call", async () => {
  const body = "word ".repeat(500);
  const cwd = scratchDir({
    ".claude/skills/open/SKILL.md": page("description: Use when asked.", body),
    ".claude/commands/typed.md": page(
      "description: Use when asked.\ndisable-model-invocation: true",
      body,
    ),
  });

  const { code, json } = await wavegate(["token-audit"], { cwd });
  const [open, typed] = json.files;
  expect([code, typed.alwaysLoaded, json.total.tokens]).toEqual([0, 0, open.tokens + typed.tokens]);
  expect(open.alwaysLoaded).toBeGreaterThan(0);
  expect(open.alwaysLoaded).toBeLessThan(open.tokens / 20);
  expect(renderCosts(json.files, json.budgets)).toContain(
    `descriptions: ${open.alwaysLoaded} of 1,500 tokens`,
  );
});

test("a path that is not a folder is refused by name", async () => {
  await expect(auditTokens(join(scratchDir(), "gone"))).rejects.toMatchObject({
    code: "not-a-folder",
  });
});
