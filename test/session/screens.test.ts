import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { gateDetail } from "../../scripts/src/dashboard/data/details.ts";
import { loadState } from "../../scripts/src/session/journal/entries.ts";
import { bar, html, SMALL_SITE, screensPolicy } from "../gate/screens/site.ts";
import { hookClient, IN_CONVERSATION } from "../support/hook.ts";
import { longTest } from "../support/long.ts";
import { drive, idsOf, sampleRepo, task } from "../support/session.ts";

const BASELINE = ".orchestrator/screens/home.small.png";
const PAGE = "site/index.html";
const LONG_MS = 300_000;

function site(settings = {}, env = {}) {
  const repo = sampleRepo(settings, { ...screensPolicy(SMALL_SITE), [PAGE]: bar(10) });
  return { repo, session: drive(repo, env) };
}

async function acceptedSite(settings = {}) {
  const { repo, session } = site(settings);
  await session.ok(["screens", "accept"]);
  repo.commit("Accept the baselines");
  return { repo, session };
}

const restyle = (more = {}) =>
  task("a", { paths: ["site"], accept: [{ screen: "home" }], ...more });
const unannounced = (more = {}) => restyle({ accept: [{ run: "true" }], ...more });

async function settled(session: ReturnType<typeof drive>) {
  for (;;) {
    const step = await session.next();
    if (step.action !== "wait") return step;
  }
}

test("a plan may name only the policy's pages, and no agent may touch their baselines", async () => {
  const { repo, session } = site({}, IN_CONVERSATION);
  const hook = hookClient(repo.root);
  const outside = [
    hook.bash("wavegate screens accept"),
    hook.stranger("x").bash("wavegate screens accept home"),
  ];
  expect((await Promise.all(outside)).map(({ decision }) => decision)).toEqual(["ask", "deny"]);

  await session.ok(["session", "start", "--type", "feature"]);
  const plan = { goal: "Goal", tasks: [restyle({ accept: [{ screen: "hom" }] })] };
  const [refused, ...calls] = await Promise.all([
    session.run(["plan", "submit", "-"], JSON.stringify(plan)),
    hook.bash("wavegate --json screens accept"),
    hook.write(BASELINE),
    hook.bash(`cp new.png web/${BASELINE}`),
    hook.bash("rm -r .orchestrator/screens"),
  ]);
  expect(refused.code).toBe(1);
  expect(refused.stdout + refused.stderr).toContain("There is no page named");
  for (const call of calls) {
    expect(call).toEqual({
      decision: "deny",
      reason: expect.stringContaining("may not accept its own"),
    });
  }
}, 60_000);

longTest(
  "a planned change is reviewed by its pictures, accepted by the user, and committed",
  async () => {
    const { repo, session } = await acceptedSite({ review: "wave" });
    await session.begin([restyle()]);
    await session.finish("a", { [PAGE]: html("<script>missing()</script>") });
    const again = await settled(session);
    expect(session.brief(again, "a")).toContain("Uncaught error: missing is not defined");

    await session.finish("a", { [PAGE]: bar(60) });
    const review = await settled(session);
    expect(idsOf(review)).toEqual(["review.1"]);
    for (const label of ["before", "after", "diff"]) {
      expect(session.brief(review, "review.1")).toMatch(
        new RegExp(`${label}: \\S+home.small.${label}.png`),
      );
    }
    const verdict = {
      criteria: [{ id: "a#1", verdict: "met", evidence: "site/index.html:1" }],
      findings: [],
    };
    await session.finish("review.1", {
      [`.orchestrator/state/sessions/${review.session}/reports/review.1.txt`]:
        JSON.stringify(verdict),
    });

    const asked = await settled(session);
    expect(asked.question).toMatchObject({
      recommended: "carry",
      text: expect.stringContaining("50% of pixels"),
    });
    const { gates } = loadState({ root: repo.root, id: asked.session });
    const shown = gateDetail(repo.root, gates.at(-1).run).checks.flatMap(({ screens }) => screens);
    expect(shown[0].pictures).toEqual(
      ["before", "after", "diff"].map((label) => ({
        label,
        url: expect.stringMatching(/^data:image\/png/),
      })),
    );

    const byAgent = await drive(repo, { WAVEGATE_TASK: "a" }).run([
      "answer",
      asked.question.id,
      "accept",
    ]);
    expect(byAgent.code).toBe(2);
    await session.answer(asked, "accept");
    expect((await settled(session)).action).toBe("close");
    await session.close("--no-push");
    expect((await settled(session)).action).toBe("done");
    expect(repo.git("status", "--short", "site", ".orchestrator/screens")).toBe("");
    await session.ok(["screens", "check"]);
  },
  LONG_MS,
);

longTest(
  "a change that no task announced goes to an agent once, and then to the user",
  async () => {
    const { session } = await acceptedSite();
    await session.begin([unannounced()]);
    await session.finish("a", { [PAGE]: bar(60) });
    const fix = await settled(session);
    expect(session.brief(fix, "fix.1")).toMatch(
      /undo only side effects.*"Write a".*\n.*home\.small\.diff\.png/,
    );

    await session.report("fix.1");
    expect((await settled(session)).question.choices.map(({ id }) => id)).toContain("accept");
  },
  LONG_MS,
);

longTest.each([
  ["with its page", bar(60), "50% of pixels"],
  ["alone", bar(10), "only the user may"],
])(
  "a baseline that an agent with no hooks wrote, %s, is no pass",
  async (_, page, text) => {
    const { repo, session } = await acceptedSite();
    repo.write({ [PAGE]: bar(60) });
    const [{ after }] = (await session.run(["screens", "check"])).json.screens;
    repo.git("checkout", PAGE);

    await session.begin([restyle({ paths: ["**"] })]);
    await session.finish("a", { [PAGE]: page, [BASELINE]: readFileSync(after) });
    const asked = await settled(session);
    expect(asked.question.text).toContain(text);
    await session.run(["close", "--no-push"]);
    expect((await settled(session)).question.text).toContain("Nothing was committed");
  },
  LONG_MS,
);

longTest(
  "with no browser, the user is told and no agent is sent",
  async () => {
    const { session } = site({}, { CHROME_PATH: "/no/chrome" });
    await session.begin([unannounced()]);
    await session.finish("a", { [PAGE]: bar(60) });
    const { question } = await settled(session);
    expect(question.text).toContain("No browser was found");
    expect(question.choices.map(({ id }) => id)).toEqual(["carry", "recheck"]);
  },
  LONG_MS,
);
