import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { exportDashboard } from "../../scripts/src/dashboard/export.ts";
import { scratchDir } from "../support/scratch.ts";
import { sampleRepo } from "../support/session.ts";
import { CHROMIUM, launchBrowser, NO_CHROMIUM } from "./browser.mjs";
import {
  gateRun,
  metrics,
  pastSession,
  plannedTask,
  question,
  runningSession,
  serve,
} from "./sample-session.ts";

const PATIENT = { timeout: 30_000 };

let browser: ReturnType<typeof launchBrowser> | undefined;
beforeEach(({ skip }) => {
  if (CHROMIUM || process.env.CI) return;
  process.stderr.write(`Skipped a test of the dashboard's page: ${NO_CHROMIUM}\n`);
  skip(NO_CHROMIUM);
});
afterAll(async () => (await browser)?.close());

async function open(url: string, options = {}) {
  browser ??= launchBrowser();
  const page = await (await browser).newPage({ reducedMotion: "reduce", ...options });
  onTestFinished(() => page.close());

  const problems = [];
  const requests = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(url);

  return {
    page,
    problems,
    requests,
    go: (route) => page.evaluate((hash) => location.assign(hash), `#${new URLSearchParams(route)}`),
    sees: (text: string) =>
      page.waitForFunction(
        (wanted) => document.querySelector("#app").textContent.includes(wanted),
        text,
      ),
    focused: () => page.evaluate(() => document.activeElement.textContent),
  };
}

const markup = (field: string) =>
  `${field}"'></pre></script><!--<script><img class=injected src=x onerror=alert(1)>&amp;`;
// Windows allows none of these signs in a file name.
const FILE =
  process.platform === "win32"
    ? "src/a&amp;'.js"
    : 'src/<img class=injected>."><img class=injected>';

/** Markup in every field, with the fields that each view has to show as they were typed. */
async function hostileProject() {
  const m = markup;
  const accept = [{ run: m("run") }, { says: m("says") }];
  const a = plannedTask("a", {
    title: m("title"),
    brief: m("brief"),
    paths: [m("path")],
    agent: m("agent"),
    accept,
  });

  const reviewer = plannedTask("r", { kind: "review", writes: [], accept: [] });
  const { repo, session, record, keep, finish } = await runningSession([a, reviewer], m("goal"));
  keep("briefs/a.txt", m("full-brief"));
  keep("reports/a.txt", m("report"));

  const files = {
    [FILE]: "x\n",
    "src/base.txt": `${m("changed")}\n`,
    "src/page.html": `${m("code")}\n`,
  };
  await finish(
    "a",
    files,
    { run: m("run"), output: m("ending"), log: keep("logs/a.log", m("log")) },
    m("note"),
  );

  const findings = [
    { severity: "high", confidence: 90, file: FILE, line: 1, message: m("finding"), fix: m("fix") },
  ];
  const verdicts = [{ id: "a#1", task: "a", says: m("says"), met: false, evidence: m("evidence") }];
  const diagnostics = [{ file: m("file"), line: 3, test: m("test"), message: m("diagnostic") }];
  const check = {
    name: m("check"),
    status: "fail",
    command: m("command"),
    note: m("why"),
    diagnostics,
  };

  const debugArtifacts = [{ file: "f", line: 1, rule: "debugger", snippet: m("snippet") }];
  await record(
    { type: "write-refused", task: "a", path: m("refused") },
    {
      type: "reported",
      task: "r",
      report: { status: "done", note: "", paths: [], review: { findings, verdicts } },
    },
    {
      type: "gate-ended",
      run: gateRun(
        { ...check, log: keep("g.log", m("gate-log")) },
        { passed: false, debugArtifacts },
      ),
    },
    { type: "branch-accepted", branch: m("branch") },
    question(m("question"), m("choice")),
  );

  const tasks = [
    { id: m("task-id"), title: m("old-task"), reason: m("reason"), files: [m("old-file")] },
  ];
  const past = {
    session_id: m("id"),
    session_type: m("type"),
    goal: m("old-goal"),
    handoff: m("handoff"),
    tasks,
  };

  const lesson = {
    type: m("kind"),
    subject: m("subject"),
    insight: m("insight"),
    evidence: m("proof"),
    paths: [m("glob")],
  };

  repo.write({
    ...metrics("sessions", [pastSession(1, { ...past, waves: [{ role: m("role") }] })]),
    ...metrics("learnings", [{ ...lesson, source_session: "javascript:alert(1)" }]),
  });

  const views = [
    [{}, "goal title branch question choice refused note"],
    [
      { task: "a" },
      "code changed brief full-brief report path agent run ending log says evidence finding fix",
    ],
    [{ session: session.id, gate: "1" }, "check command why file test diagnostic gate-log snippet"],
    [{ session: m("id") }, "id old-goal type handoff role task-id old-task"],
    [{ session: m("id"), task: m("task-id") }, "reason old-file"],
    [{ view: "history" }, "old-goal type"],
    [{ view: "learnings" }, "kind subject insight proof glob"],
  ];

  return { repo, views };
}

async function expectOnlyText({ page, go, sees, problems }, views) {
  for (const [route, fields] of views) {
    await go(route);
    const wanted = fields.split(" ").map(markup);
    const missing = (texts) =>
      texts.filter((text) => !document.querySelector("#app").textContent.includes(text));
    await expect.poll(() => page.evaluate(missing, wanted), PATIENT).toEqual([]);

    if (route.task === "a") await sees(FILE);
    expect(await page.locator(".injected, #app script, #app a:not([href^='#'])").count()).toBe(0);

    const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
    expect(overflow, `the width of ${fields}`).toBeLessThanOrEqual(0);
  }
  expect(problems).toEqual([]);
}

test("markup in every field is shown as text: served in a narrow window, and from an export with no network", async () => {
  const { repo, views } = await hostileProject();
  await expectOnlyText(
    await open((await serve(repo.root)).url, { viewport: { width: 360, height: 700 } }),
    views,
  );

  const { file } = await exportDashboard(repo.root, join(scratchDir(), "my report.html"));
  const fromDisk = await open(pathToFileURL(file).href, { offline: true });
  await expectOnlyText(fromDisk, views);
  await fromDisk.sees("Exported");
  expect(fromDisk.requests).toEqual([pathToFileURL(file).href]);
});

test("an empty page says what to do, then follows a session live, and says when the server has gone", async () => {
  const repo = sampleRepo();
  const dashboard = await serve(repo.root);
  const { page, sees, go, problems } = await open(dashboard.url);
  await sees("/wavegate:session");

  const { record, finish } = await runningSession([plannedTask("a")], "Live goal", repo);
  await sees("Write a a, running");
  await go({ task: "a" });
  await sees("Its diff appears once it has reported.");
  await finish("a", { "src/a.js": "export const answer = 42;\n" });
  await sees("Write a a, passed");
  expect(await page.locator(".diff .hljs-keyword").first().textContent()).toBe("export");

  await record(question("Shall it go on?"));
  await sees("A question is waiting for youShall it go on?");
  await record({ type: "answered", question: "q1", choice: "carry" });
  await page.locator(".question").waitFor({ state: "detached" });
  expect(problems).toEqual([]);

  dashboard.close();
  await sees("Not connected");
});

test("the keyboard reaches tasks, the search and the theme", async () => {
  const { repo } = await runningSession([plannedTask("a"), plannedTask("b")]);
  const past = Array.from({ length: 120 }, (_, n) =>
    pastSession(n, n === 7 ? { files: ["src/Needle.ts"] } : {}),
  );
  repo.write(metrics("sessions", past));

  const { page, sees, focused, go } = await open((await serve(repo.root)).url, {
    colorScheme: "dark",
  });

  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };

  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  await sees("Timeline");
  expect(await background()).toBe("rgb(13, 17, 23)");

  await press("Tab", "Tab", "Tab", "Tab", "Space");
  await expect.poll(background, PATIENT).toBe("rgb(244, 246, 249)");

  await press("Tab", "End", "ArrowUp", "Enter");
  await expect.poll(focused, PATIENT).toBe("Write a running");

  await press("Escape");
  await sees("What is happening");
  expect(await focused()).toContain("Write a a, running");

  await go({ view: "history" });
  await page.locator(".plot canvas").nth(1).waitFor();
  await sees("Only headless runs record a cost.");
  expect(await page.locator("tbody tr").count()).toBe(50);

  await press("/");
  await page.keyboard.type("needle");
  await sees("1 of 120");
  await press("Tab", "Tab", "Tab", "Enter");
  await sees("this is what its record holds");
  expect(await page.locator("h1").textContent()).toBe("Goal 7 closed");
});
