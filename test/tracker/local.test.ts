import fs, { readFileSync, rmSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import fc from "fast-check";
import { format } from "prettier";
import { expect, onTestFinished, test, vi } from "vitest";
import { DEFAULT_CONFIG } from "../../scripts/src/config/session-config.ts";
import { encodeText } from "../../scripts/src/text/decode.ts";
import { openTracker } from "../../scripts/src/tracker/open-tracker.ts";
import { gitIn, makeRepo } from "../support/repo.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { awkwardMarkdown } from "./support/awkward-markdown.ts";
import { localWorld, OVERVIEW } from "./support/world.ts";
import { closeWrites, createWrite } from "./support/writes.ts";

const FILE = ".orchestrator/issues/1.md";

test("a close whose files were restored is made again, once", async () => {
  const repo = makeRepo({
    ".orchestrator/issues/1.md": "---\ntitle: Export\nlabels: [status:in-progress]\n---\nBody\n",
    ".orchestrator/issues/2.md": "# Import\n\n- [ ] Reads CSV\n",
  });
  const tracker = await openTracker(repo.root, DEFAULT_CONFIG);
  await tracker.submit(closeWrites());
  repo.git("checkout", ".");
  repo.git("clean", "--force", ".orchestrator/issues");

  const outcomes = await tracker.submit(closeWrites());
  repo.commit();
  expect(await tracker.submit(closeWrites())).toEqual(outcomes);
  expect(repo.git("status", "--porcelain")).toBe("");
  expect(await tracker.show(1)).toMatchObject({
    state: "closed",
    labels: [],
    comments: [expect.anything()],
  });
  expect((await tracker.show(2)).comments.map(({ body }) => body)).toEqual([
    "Unfinished work was carried over to #3.",
  ]);
});

async function fileIn(root: string, key: string) {
  const [outcome] = await (await openTracker(root, DEFAULT_CONFIG)).submit(createWrite(key));
  return outcome.number;
}

test("a number that another branch holds, here or as fetched, is not used again", async () => {
  const repo = makeRepo({ [FILE]: "# One\n" });
  const remote = repo.addRemote();
  repo.git("switch", "--quiet", "--create", "side");
  await fileIn(repo.root, "side");
  repo.commit();
  repo.git("push", "--quiet", "origin", "side");
  repo.git("switch", "--quiet", "main");

  const clone = scratchDir();
  gitIn(clone, "clone", "--quiet", remote, ".");
  repo.git("remote", "remove", "origin");
  expect([await fileIn(repo.root, "main"), await fileIn(clone, "clone")]).toEqual([3, 3]);
});

test("working trees that file issues at once give each a number of its own", async () => {
  const repo = makeRepo();
  const linked = [scratchDir(), scratchDir()];
  for (const tree of linked) repo.git("worktree", "add", "--quiet", "--detach", tree);
  const numbers = await Promise.all([repo.root, ...linked].map((tree) => fileIn(tree, tree)));
  expect(numbers.sort()).toEqual([1, 2, 3]);
});

test("a batch of new issues lists the folder once", async () => {
  const tracker = await localWorld().open();
  const list = vi.spyOn(fs, "readdirSync");
  syncBuiltinESMExports();
  onTestFinished(() => {
    list.mockRestore();
    syncBuiltinESMExports();
  });

  const outcomes = await tracker.submit(["a", "b", "a", "c"].flatMap((key) => createWrite(key)));
  expect(outcomes.map(({ number }) => number)).toEqual([1, 2, 1, 3]);
  expect(
    list.mock.calls.filter(([folder]) => /orchestrator.issues$/.test(`${folder}`)),
  ).toHaveLength(1);
});

async function deskWith(content: string | Buffer) {
  const { root, open } = localWorld();
  writeFiles(root, { [FILE]: content });
  return { tracker: await open(), read: () => readFileSync(join(root, FILE), "utf8") };
}

test("whatever an issue holds, it reads back unchanged and prettier leaves its file alone", async () => {
  const { root, open } = localWorld();
  const tracker = await open();
  const tidy = (text: string) => text.replace(/^\s*\n/, "").trimEnd();
  const property = fc.asyncProperty(
    awkwardMarkdown,
    awkwardMarkdown,
    awkwardMarkdown,
    async (words, body, comment) => {
      const title = `${words} long title`.replace(/\s+/g, " ").trim();
      rmSync(join(root, FILE), { force: true });
      await tracker.submit([
        { key: "a", kind: "create", title, body, labels: [title] },
        { key: "b", kind: "comment", issue: 1, body: comment },
        { key: "c", kind: "close", issue: 1 },
      ]);

      expect(await tracker.show(1)).toMatchObject({
        title,
        labels: [title],
        body: tidy(body),
        comments: [{ body: tidy(comment) }],
      });

      const text = readFileSync(join(root, FILE), "utf8");
      for (const style of [{}, { singleQuote: true, tabWidth: 4, proseWrap: "always" as const }]) {
        expect(await format(text, { parser: "markdown", ...style })).toBe(text);
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 30) });
});

test.each(["utf-8", "utf-16le", "windows-1252"] as const)(
  "a file typed in %s keeps its own keys and comments",
  async (encoding) => {
    const text =
      "---\n# Ask Zoë first\nTitle: Café\nlabels:\n  - bug\n  - status:ready\nowner: zoë\n---\nPrices in €\n";
    const { tracker, read } = await deskWith(
      encodeText({ text, encoding, bom: encoding !== "windows-1252", lineEnd: "\r\n" }),
    );
    await tracker.submit([{ key: "a", kind: "close", issue: 1 }]);
    expect(await tracker.show(1)).toMatchObject({
      title: "Café",
      body: "Prices in €",
      labels: ["bug"],
      state: "closed",
    });
    expect(read()).toContain("# Ask Zoë first\r\nTitle: Café\r\nlabels: bug\r\nowner: zoë\r\n");
  },
);

test.each([
  ["title: A\nstate: wip", `${FILE}:3: state must be open or closed`],
  ["title: A\ncreated: 01/02/2026", `${FILE}:3: created must be a date`],
  ["title: Fix: this", `${FILE}:2:`],
  ["title: A\nschema-version: 2", `${FILE} has format version 2`],
])("a file with %j is named, left alone and keeps its number", async (head, message) => {
  const text = `---\n${head}\n---\n`;
  const { tracker, read } = await deskWith(text);
  expect(await tracker.backlog(OVERVIEW)).toMatchObject({
    issues: null,
    error: expect.stringContaining(message),
  });

  const outcomes = await tracker.submit([
    { key: "a", kind: "close", issue: 1 },
    ...createWrite("b"),
  ]);
  expect([outcomes, read()]).toMatchObject([[{ status: "refused" }, { number: 2 }], text]);
  expect(await tracker.backlog(OVERVIEW)).toMatchObject({
    total: 1,
    error: expect.stringContaining(message),
  });
});
