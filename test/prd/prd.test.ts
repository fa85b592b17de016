import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DEFAULT_CONFIG } from "../../scripts/src/config/session-config.ts";
import { checkDocument } from "../../scripts/src/prd/check-document.ts";
import { readDocument, writeDraft } from "../../scripts/src/prd/documents.ts";
import { filePrdIssues } from "../../scripts/src/prd/file-issues.ts";
import { decideIdea, listIdeas, parkIdea } from "../../scripts/src/prd/ideas.ts";
import { PRD_KINDS, questionsOf } from "../../scripts/src/prd/kinds.ts";
import { parseDocument } from "../../scripts/src/prd/parse-document.ts";
import { writeRetro } from "../../scripts/src/prd/retro.ts";
import { finished, lines, project, SESSIONS, session } from "../learning/builders.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { drive, sampleRepo } from "../support/session.ts";
import { localWorld, serviceWorld } from "../tracker/support/world.ts";

const ITEMS = `### Add the button

Needs: Write the exporter, with quoting

- [ ] A click downloads the file

### Write the exporter, with quoting

Priority: High
Labels: area:backend

\`\`\`md
### Not an issue
\`\`\`

- [ ] \`npm test\` passes
- [ ] Commas are quoted
`;
const fill = (draft: string, items = ITEMS) =>
  draft.replace(/<!-- .* -->/g, "An answer.").replace(/<!--[\s\S]*-->/, items);
const PRD = `---\nkind: feature\n---\n# Export\n\n${questionsOf("feature")
  .map(({ section }) => `## ${section}\n\n${section === "Issues" ? ITEMS : `About ${section}.`}\n`)
  .join("\n")}`;
const problemsOf = (text: string) =>
  checkDocument(parseDocument(text, "p.md")).map(({ message }) => message);

test("a PRD goes from its template to linked issues whose acceptance a session picks up", async () => {
  const repo = sampleRepo({ "plan-prd-location": "specs" });
  const { ok, run } = drive(repo);
  await ok(["prd", "idea", "park", "Export to PDF"]);

  const { file } = await ok(["prd", "new", "CSV export: it's ../due"]);
  expect(file).toMatch(/^specs\/[\d-]{10}-csv-export-it-s-due\.md$/);
  expect((await run(["prd", "check", file])).code).toBe(2);
  expect((await run(["prd", "file", file])).json.error.code).toBe("incomplete-prd");

  repo.write({ [file]: fill(repo.read(file)) });
  expect(await ok(["prd", "file", file])).toMatchObject({
    epic: { number: 2 },
    issues: [{ number: 3 }, { number: 4 }],
  });
  expect(repo.read(".orchestrator/issues/4.md")).toMatch(/Part of #2\.\s+Depends on #3\./);
  expect(repo.read(".orchestrator/issues/2.md")).toContain("- #3\n- #4");
  expect(await ok(["prd", "context"])).toMatchObject({
    prds: [{ file, status: "filed" }],
    ideas: [{ number: 1 }],
  });

  const { overview, recommendation } = await ok(["session", "start"]);
  expect(overview.backlog.issues[0]).toMatchObject({
    number: 3,
    acceptance: ["`npm test` passes", "Commas are quoted"],
  });
  expect(recommendation.issues).toEqual([3, 4]);
});

test.each(PRD_KINDS)(
  "a new %s PRD lacks every section, replaces no file, and is complete once answered",
  (kind) => {
    const root = scratchDir();
    const [first, second] = [1, 2].map(() => writeDraft(root, "docs", { kind, title: "Größe" }));
    expect(second).toBe(first.replace(".md", "-2.md"));
    const { text } = readDocument(root, join(root, first)).source;
    expect(problemsOf(text)).toHaveLength(questionsOf(kind).length);
    expect(problemsOf(fill(text))).toEqual([]);
  },
);

test.each([
  ["About Design.", "TBD", "placeholder"],
  ["About Open questions.", "- [ ] Which delimiter?", "still open"],
  ["## Risks", "## Hazards", '"## Risks" is missing'],
  ["- [ ] A click downloads the file", "It works.", "no acceptance"],
  ["Priority: High", "Priority: urgent", '"urgent" is not one of'],
  ["Needs: Write the exporter, with quoting", "Needs: Add the buton", "Did you mean"],
  ["Priority: High", "Needs: add the button", "need each other"],
  ["Priority: High", "Issue: soon", "must be a number"],
  ["- [ ] Commas are quoted", "### Add the button\n- [ ] Twice", "Two issues"],
  ["kind: feature", "kind: novel", '"kind:"'],
])("%j changed to %j is the one problem found", (from, to, message) => {
  expect(problemsOf(PRD.replace(from, to))).toEqual([expect.stringContaining(message)]);
});

test("a PRD in a legacy code page is not filed as it might be misread", async () => {
  const { root, open } = localWorld();
  writeFiles(root, { "p.md": Buffer.from(PRD.replace("Export", "Café"), "latin1") });
  await expect(filePrdIssues(root, join(root, "p.md"), await open())).rejects.toThrow("not UTF-8");
});

test("a PRD from a newer version is refused by name", () => {
  expect(() => problemsOf(PRD.replace("kind:", "format: 2\nkind:"))).toThrow(
    /p\.md has format version 2/,
  );
});

test("racing, renaming and adding file only what is new, and the file keeps its encoding", async () => {
  const { root, open } = localWorld();
  const tracker = await open();
  const encode = (text: string) => Buffer.from(text, "utf16le");
  writeFiles(root, { "a.md": encode(`\ufeff${PRD.replaceAll("\n", "\r\n")}`) });
  expect((await filePrdIssues(root, join(root, "a.md"), tracker, true)).issues[0].status).toBe(
    "would-file",
  );
  expect(await tracker.list({ state: "all" })).toEqual([]);

  await Promise.all([1, 2].map(() => filePrdIssues(root, join(root, "a.md"), tracker)));
  renameSync(join(root, "a.md"), join(root, "b.md"));
  const stamped = readFileSync(join(root, "b.md"), "utf16le");
  expect(stamped).toContain("### Add the button\r\n\r\nIssue: #3\r\n");

  writeFiles(root, {
    "b.md": encode(
      `${stamped.replace("Add the button", "Add a link")}\r\n### Docs\r\n- [ ] Written\r\n`,
    ),
  });

  const { issues } = await filePrdIssues(root, join(root, "b.md"), tracker);
  expect(issues.map(({ status }) => status)).toEqual(["unchanged", "unchanged", "filed"]);
  expect(await tracker.list({ state: "all" })).toHaveLength(4);
});

test("an issue that was queued while the service refused is filed once, though its title changed", async () => {
  const world = await serviceWorld("gitlab", { "p.md": PRD });
  const path = join(world.root, "p.md");
  world.server.interfere = () => () => ({ status: 401, body: { message: "Unauthorized" } });

  const first = await filePrdIssues(world.root, path, await world.open());
  expect(first).toMatchObject({
    complete: false,
    epic: { status: "queued" },
    issues: [{ status: "waiting" }, {}],
  });

  world.server.interfere = () => undefined;
  writeFiles(world.root, {
    "p.md": readFileSync(path, "utf8").replace("# Export", "# Better export"),
  });
  expect((await filePrdIssues(world.root, path, await world.open())).complete).toBe(true);
  expect(await world.issues()).toHaveLength(3);
});

test.each(["local", "gitlab"] as const)(
  "ideas are parked once, approved and rejected on the %s tracker",
  async (kind) => {
    const world = kind === "local" ? localWorld() : await serviceWorld(kind);
    const tracker = await world.open();
    await parkIdea(tracker, "Dark mode");
    expect(await parkIdea(tracker, "dark  mode")).toMatchObject({ number: 1, status: "unchanged" });

    await decideIdea(tracker, 1, "approved");
    expect((await tracker.show(1)).labels.sort()).toEqual(["idea:approved", "status:ready"]);

    await decideIdea(tracker, 1, "rejected", "Nobody asked.");
    expect(await tracker.show(1)).toMatchObject({
      labels: ["idea:rejected"],
      comments: [{}, { body: "This idea was rejected. Nobody asked." }],
    });
    expect(await listIdeas(tracker)).toEqual([
      { number: 1, title: "Dark mode", state: "closed", standing: "rejected" },
    ]);
    await expect(decideIdea(tracker, 1, "approved")).rejects.toThrow("is closed");

    await tracker.submit([{ key: "bug", kind: "create", title: "A bug", body: "", labels: [] }]);
    await expect(decideIdea(tracker, 2, "rejected")).rejects.toThrow("not an idea");
  },
);

test("a retro holds the numbers of the sessions since the last one, beside those before", () => {
  const gates = [
    { wave: 1, variant: "full-gate", passed: false, duration_ms: 1, failed_checks: ["lint"] },
  ];
  const sessions = [session(1, finished(4)), session(2, { ...finished(1), gates })];
  const root = project(sessions.slice(0, 1));
  writeRetro(root, DEFAULT_CONFIG);
  expect(() => writeRetro(root, DEFAULT_CONFIG)).toThrow("since the last retro");

  writeFiles(root, { [SESSIONS]: lines(sessions) });
  const text = readFileSync(join(root, writeRetro(root, DEFAULT_CONFIG).file), "utf8");
  expect(text).toContain("| Completed | 25% | 100% |");
  expect(text).toContain("| Tokens | not recorded | not recorded |");
  expect(text).toContain("Checks that failed: `lint` (1)");
  expect(problemsOf(text)).toHaveLength(3);
  expect(problemsOf(fill(text, "None."))).toEqual([]);
  expect(writeRetro(root, DEFAULT_CONFIG, "2026-01-01").stats.total).toBe(2);
});
