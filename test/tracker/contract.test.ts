import { afterAll, describe, expect, test } from "vitest";
import {
  carryoverWrites,
  createWrites,
  evidenceWrites,
  pullRequestWrites,
  startWrites,
} from "../../scripts/src/tracker/session-writes.ts";
import { stopEmulator } from "./support/github-stub.ts";
import { localWorld, OVERVIEW, SERVICES, seedSession, serviceWorld } from "./support/world.ts";
import { CARRYOVER, closeWrites, createWrite, EVIDENCE, PULL } from "./support/writes.ts";

afterAll(stopEmulator);

describe.each(["local", ...SERVICES] as const)("on the %s tracker", (kind) => {
  const start = async () => {
    const world = kind === "local" ? localWorld() : await serviceWorld(kind);
    return { world, tracker: await world.open() };
  };

  test("an issue comes back as it was filed", async () => {
    const { tracker } = await start();
    const issue = {
      title: 'Größe: "50%" & more',
      body: "First line\n\n- [ ] 日本語 works",
      labels: ["bug", "priority:high"],
    };
    expect(await tracker.submit(createWrites({ key: "a", ...issue }))).toMatchObject([
      { status: "done", number: 1 },
    ]);
    expect(await tracker.get(1)).toMatchObject({ ...issue, state: "open", comments: [] });
    expect(await tracker.get(2)).toBeUndefined();
    expect(tracker).toMatchObject({ kind, inRepo: kind === "local", notes: [] });
  });

  test("the backlog is ranked by priority, readiness and age, and says where it is cut", async () => {
    const { world, tracker } = await start();
    const labelled = [
      ["priority:low"],
      [],
      ["priority::high", "status:blocked"],
      ["priority:high"],
      ["priority:high"],
      ["priority:high", "status:ready"],
      ["Priority: Critical"],
    ];

    for (const labels of labelled) {
      await world.seed({
        title: "Work",
        labels,
        body: "- [x] Old\n- [ ] Quotes commas\n```\n- [ ] Code\n```",
      });
    }

    const backlog = await tracker.backlog({ ...OVERVIEW, limit: 6 });
    expect(backlog.issues?.map(({ number }) => number)).toEqual([7, 6, 4, 5, 3, 2]);
    expect(backlog).toMatchObject({ total: 7, showing: "6 of 7", stale_count: 0 });
    expect(backlog.issues?.[0]).toMatchObject({
      priority: "critical",
      stale: false,
      acceptance: ["Quotes commas"],
    });
    expect(backlog.error).toBeUndefined();
    expect(
      (await tracker.backlog({ ...OVERVIEW, now: Date.now() + 31 * 86_400_000 })).stale_count,
    ).toBe(7);
  });

  test("starting work replaces the status and keeps the other labels", async () => {
    const { world, tracker } = await start();
    await world.seed({ title: "Export", labels: ["bug", "status::ready"] });
    await tracker.submit(startWrites({ sessionId: "s1", issue: 1 }));
    expect(await tracker.show(1)).toMatchObject({
      labels: ["bug", "status::in-progress"],
      comments: [{ body: "Work started in session `s1`." }],
    });
  });

  test("a close, however often submitted, closes one issue with evidence and carries the other over", async () => {
    const { world, tracker } = await start();
    await seedSession(world);
    const [outcomes, ...repeats] = await Promise.all(
      [tracker, await world.open()].map((one) => one.submit(closeWrites())),
    );
    expect([...repeats, await tracker.submit(closeWrites())]).toEqual([outcomes, outcomes]);

    const [done, original, carryover] = await Promise.all(
      [1, 2, 3].map((number) => tracker.show(number)),
    );
    expect(done).toMatchObject({ state: "closed", labels: ["feature"] });
    expect(done.comments.map(({ body }) => body)).toEqual([
      expect.stringMatching(/0123abc[\s\S]*Passed: `npm test`[\s\S]*Gate:\*\* passed/),
    ]);
    expect(original).toMatchObject({
      state: "open",
      labels: ["priority::low"],
      comments: [{ body: expect.stringContaining("#3") }],
    });
    expect(carryover).toMatchObject({
      title: "[Carryover] Write the importer",
      body: expect.stringContaining("Relates to #2"),
    });
    expect(carryover.labels.map((label) => label.replace("::", ":")).sort()).toEqual([
      "carryover",
      "priority:low",
      "status:ready",
    ]);
    expect(await tracker.list({ state: "all" })).toHaveLength(3);
  });

  test("work that has not reached the default branch goes to review, and a late start does not undo that", async () => {
    const { world, tracker } = await start();
    await seedSession(world);
    const starting = startWrites({ sessionId: "s1", issue: 1 });
    await tracker.submit([
      ...starting,
      ...evidenceWrites({ ...EVIDENCE, landed: false }),
      ...starting,
    ]);

    expect(await tracker.show(1)).toMatchObject({
      state: "open",
      labels: ["feature", "status:review"],
    });
  });

  test("a task that fails in two sessions has one open issue", async () => {
    const { tracker } = await start();
    for (const sessionId of ["s1", "s2"]) {
      const writes = carryoverWrites({
        ...CARRYOVER,
        sessionId,
        original: null,
        automatic: "FAILED",
      });
      expect(await tracker.submit(writes)).toMatchObject([{ status: "done", number: 1 }]);
    }

    expect(await tracker.show(1)).toMatchObject({
      title: "[Carryover] [FAILED] Write the importer",
      comments: [{ body: expect.stringContaining("`s2`") }],
    });
  });

  test("a refusal is shown and does not hold up the writes behind it", async () => {
    const { tracker } = await start();
    const outcomes = await tracker.submit([
      { key: "lost", kind: "comment", issue: 99, body: "Hello" },
      ...createWrite("a"),
    ]);
    expect(outcomes).toMatchObject([
      { status: "refused", message: expect.stringContaining("Could not comment on #99") },
      { status: "done" },
    ]);
  });

  test("a pull request is opened, or refused where there are none", async () => {
    const { tracker } = await start();
    const [outcome] = await tracker.submit(pullRequestWrites(PULL));
    const refused = {
      status: "refused",
      message: expect.stringContaining("local tracker has no pull requests"),
    };
    expect(outcome).toMatchObject(
      kind === "local"
        ? refused
        : { status: "done", number: 1, url: expect.stringMatching(/\/1$/) },
    );
  });
});
