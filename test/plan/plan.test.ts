import { expect, test } from "vitest";
import { chooseAgent } from "../../scripts/src/plan/choose-agent.ts";
import { scoreComplexity } from "../../scripts/src/plan/complexity.ts";
import { makeWaves } from "../../scripts/src/plan/make-waves.ts";
import { unapprovedChanges } from "../../scripts/src/plan/needs-approval.ts";
import { parsePlan } from "../../scripts/src/plan/parse-plan.ts";
import { NO_RULES, planOf } from "../engine/simulation.ts";
import { task } from "../support/session.ts";

function refusal(text: string) {
  try {
    return parsePlan(text, "plan.yaml", NO_RULES, "Submit again.");
  } catch (error) {
    return error;
  }
}

test("every problem of a plan is reported at once, with its line", () => {
  const { problems } = refusal(`goal: Faulty
tasks:
  - id: a
    title: A
    role: impl-main
    paths: [../outside.ts]
    needs: [b]
  - id: b
    title: B
    role: discovery
    paths: [src/b.ts]
    needs: [a, c]
    acept: []
`);
  expect(problems.map(({ line, message }) => `${line} ${message}`)).toEqual([
    expect.stringMatching(/^3 A work task needs acceptance/),
    expect.stringMatching(/^5 "impl-main" is not one of: discovery/),
    expect.stringMatching(/^6 .*\.\.\/outside\.ts/),
    expect.stringMatching(/^7 .*cycle: a, b, a/),
    expect.stringMatching(/^11 A discovery task is read-only/),
    expect.stringMatching(/^12 No task has the id "c"/),
    expect.stringMatching(/^13 "acept" is not a known key. Did you mean "accept"/),
  ]);
});

test.each([
  ["", "A plan is a map"],
  ["goal: [", "plan.yaml:1"],
  ["goal: g\ntasks:\n  - paths:\n      - *.ts", "Put quotes"],
  [
    JSON.stringify({ goal: "g", tasks: Array.from({ length: 1001 }, (_, at) => task(`t${at}`)) }),
    "the limit is 1,000",
  ],
])("an unreadable or oversized plan is refused by its cause (%#)", (text, cause) => {
  expect(refusal(text).message).toContain(cause);
});

test("spellings with one meaning are read, and a manifest brings its lockfile", () => {
  const { tasks } = refusal(
    'Goal: g\ntasks:\n- {id: 1, title: T, role: Impl-Core, issue: "#4", paths: ./package.json, needs: , accept: {run: true}}',
  );
  expect(tasks).toMatchObject([
    { id: "1", role: "impl-core", issue: 4, paths: ["package.json"], accept: [{ run: "true" }] },
  ]);
  expect(tasks[0].writes).toContain("package-lock.json");
});

test("a plan that was pasted in a fence, with no-break spaces and quoted numbers, is read", () => {
  const text =
    '```yaml\ngoal:\u00a0g\ntasks:\n\u00a0\u00a0- {id: a, title: T, role: quality, paths: a, isolate: "yes", accept: {run: x, timeout: "5"}}\n```\n';
  expect(refusal(text)).toMatchObject({
    goal: "g",
    tasks: [{ isolate: true, accept: [{ timeout: 5 }] }],
  });
});

const EVERY_ROLE = [
  { id: "d", title: "D", role: "discovery" },
  task("c"),
  task("c2", { needs: ["c"] }),
  task("p", { role: "impl-polish" }),
  task("q", { role: "quality" }),
  task("f", { role: "finalization" }),
];

test.each([
  [3, "d c c2 | p q | f"],
  [4, "d | c c2 p | q | f"],
  [5, "d | c c2 | p | q | f"],
  [6, "d | c | c2 | p | q f"],
])("with %i waves the roles fold to %s", (waves, layout) => {
  const made = makeWaves(planOf(EVERY_ROLE).tasks, { waves, agentsPerWave: 6 });
  expect(made.map(({ tasks }) => tasks.join(" ")).join(" | ")).toBe(layout);
});

test("an agent is chosen by agent-mapping, then the project's agents, then the paths", () => {
  const choose = (paths: string[], mapping = null, projectAgents: string[] = []) =>
    chooseAgent(planOf([task("a", { paths })]).tasks[0], { mapping, projectAgents });
  expect(
    [["src/a.ts"], ["docs/**"], ["db/1.sql"], ["src/A.tsx", "src/A.test.tsx"], ["test/**"]].map(
      (paths) => choose(paths),
    ),
  ).toEqual(
    ["code-implementer", "docs-writer", "db-specialist", "ui-developer", "test-writer"].map(
      (name) => `wavegate:${name}`,
    ),
  );
  expect(choose(["src/a.ts"], { impl: "our-coder" })).toBe("our-coder");
  expect(choose(["src/a.ts"], null, ["code-implementer"])).toBe("code-implementer");
});

test("complexity counts files, folders and issues", () => {
  const files = Array.from({ length: 16 }, (_, at) => `src/${at % 4}/${at}.ts`);
  expect(scoreComplexity([], files.slice(0, 1), "feature", 6)).toMatchObject({
    score: 0,
    tier: "simple",
  });
  expect(scoreComplexity([], files, "deep", 7)).toMatchObject({
    score: 4,
    tier: "complex",
    advised_tasks: { "impl-core": 7 },
  });
});

test("a revision needs approval for wider paths, a dropped criterion or a new declaration, and not for narrower paths", () => {
  const approved = new Map(
    planOf([task("a", { paths: ["src/**"] })]).tasks.map((known) => [known.id, known]),
  );
  const changes = (more) => unapprovedChanges(planOf([task("a", more)]).tasks, approved);
  expect(changes({ paths: ["src/one.ts", "src/ui/**/*.css", "src/{a,b}"] })).toEqual([]);
  expect(
    changes({ paths: ["lib/**"], accept: [{ says: "Fine" }], declares: ["test-deleted"] }),
  ).toEqual([
    "a may write lib/**",
    "a no longer has to meet: test -f src/a.txt",
    "a declares test-deleted",
  ]);
});

test("a folder in place of a name, and other git work, need approval too", () => {
  const plan = (path: string, brief: string) =>
    planOf([task("a", { paths: [path] }), task("g", { git: true, paths: [], brief })]).tasks;
  const approved = new Map(plan("src/*", "Prune old").map((known) => [known.id, known]));
  expect(unapprovedChanges(plan("src/a.ts", "Prune old"), approved)).toEqual([]);
  expect(unapprovedChanges(plan("src/deep", "Prune all"), approved)).toEqual([
    "a may write src/deep",
    "g does git work: Prune all",
  ]);
});
