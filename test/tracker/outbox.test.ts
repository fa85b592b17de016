import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import {
  evidenceWrites,
  pullRequestWrites,
  startWrites,
} from "../../scripts/src/tracker/session-writes.ts";
import { RUNS_LONG_TESTS } from "../support/long.ts";
import { stopEmulator } from "./support/github-stub.ts";
import { type Mishap, mishaps } from "./support/server.ts";
import { SERVICES, type ServiceKind, seedSession, serviceWorld } from "./support/world.ts";
import { closeWrites, createWrite, EVIDENCE, PULL } from "./support/writes.ts";

afterAll(stopEmulator);

const TIMEOUT_MS = 300;
const IMPATIENT = { WAVEGATE_TRACKER_TIMEOUT_MS: `${TIMEOUT_MS}` };
const CLOSE = [...closeWrites(), ...pullRequestWrites(PULL)];

/**
 * Submits a close in which request number `at` meets the mishap, syncs, and returns what the
 * service ends up with.
 */
async function closeWith(kind: ServiceKind, at?: number, mishap?: Mishap) {
  const world = await serviceWorld(kind);
  await seedSession(world);
  world.server.interfere = () => (world.server.calls.length === at ? mishap : undefined);
  await (await world.open(mishap && IMPATIENT)).submit(CLOSE);

  const requests = world.server.calls.length;
  const later = await world.open();
  await later.sync();

  // GitHub numbers issues and pull requests in one series, so a delay may swap their numbers.
  const issues = JSON.parse(JSON.stringify(await world.issues()).replaceAll("to #4", "to #3"));
  return {
    requests,
    state: { issues, pulls: await world.pulls(), waiting: later.waiting() },
  };
}

describe.each(SERVICES)("on %s", (kind) => {
  // The emulator is slow, so by default GitHub gets one drop, one failure and one delay.
  const everyMishap = kind === "gitlab" || RUNS_LONG_TESTS;
  const chosen = Object.entries(mishaps(TIMEOUT_MS)).filter(
    ([name]) => everyMishap || /dropped|502|timeout/.test(name),
  );

  test.each(chosen)("a close ends the same, whichever request %s", async (_, mishap) => {
    const { requests, state } = await closeWith(kind);
    expect(state).toMatchObject({
      issues: [{ open: false }, { open: true }, { open: true }],
      pulls: [{ draft: true }],
      waiting: [],
    });
    for (let at = 1; at <= requests; at++) {
      expect((await closeWith(kind, at, mishap)).state, `request ${at}`).toEqual(state);
    }
  });

  test("offline, the writes are queued and later sent in their order", async () => {
    const world = await serviceWorld(kind);
    await world.seed({ title: "Export" });
    world.server.interfere = () => () => "reset";

    const offline = await world.open(IMPATIENT);
    await offline.submit(startWrites({ sessionId: "s1", issue: 1 }));
    const outcomes = await offline.submit(evidenceWrites({ ...EVIDENCE, landed: false }));
    expect(outcomes[1]).toMatchObject({
      status: "queued",
      message: expect.stringContaining("Queued: set #1 to status:review."),
    });

    world.server.interfere = () => undefined;
    expect((await (await world.open()).sync()).map(({ status }) => status)).toEqual(
      Array(4).fill("done"),
    );
    expect(await world.issues()).toMatchObject([
      {
        labels: ["status:review"],
        comments: [expect.stringMatching(/^Work/), expect.stringMatching(/^Done/)],
      },
    ]);
  });

  test("the markers prevent duplicates even where the outbox was deleted", async () => {
    const world = await serviceWorld(kind);
    await seedSession(world);
    await (await world.open()).submit(CLOSE);
    world.server.calls.length = 0;
    rmSync(join(world.root, ".orchestrator"), { recursive: true });
    expect(new Set((await (await world.open()).submit(CLOSE)).map(({ status }) => status))).toEqual(
      new Set(["done"]),
    );
    expect(world.server.writes()).toEqual([]);
  });
});

test.each([
  ["Retry-After", { status: 403, headers: { "retry-after": "600" } }, 600],
  [
    "the reset time",
    {
      status: 403,
      headers: {
        "x-ratelimit-remaining": "0",
        "x-ratelimit-reset": `${Math.floor(Date.now() / 1000) + 3000}`,
      },
    },
    2000,
  ],
  ["a minute", { status: 403, body: { message: "You have exceeded a secondary rate limit" } }, 59],
])("a rate limit is obeyed until %s, by later processes too", async (_, reply, seconds) => {
  const world = await serviceWorld("github");
  const start = Date.now();
  world.server.interfere = () => () => reply;

  const [{ status, message }] = await (await world.open()).submit(createWrite("a"));
  expect(Date.parse(/until (\S+Z)/.exec(message)?.[1] ?? "")).toBeGreaterThan(
    start + seconds * 1000,
  );
  expect([
    status,
    (await (await world.open()).sync())[0].status,
    world.server.calls.length,
  ]).toEqual(["queued", "queued", 1]);
});

test("a create whose reply was lost is found under more than a page of newer issues", async () => {
  const world = await serviceWorld("gitlab");
  world.server.interfere = ({ method }) =>
    method === "POST" ? (serve) => serve().then(() => ({ status: 401 })) : undefined;
  await (await world.open()).submit(createWrite("a"));
  for (let newer = 0; newer < 150; newer++) await world.seed({ title: "Newer" });
  expect(await (await world.open()).sync()).toMatchObject([{ status: "done", number: 1 }]);
});

test("a write that keeps failing holds up only those that depend on it", async () => {
  const world = await serviceWorld("gitlab");
  await seedSession(world);
  world.server.interfere = ({ body }) =>
    body.title?.startsWith("[Carryover]") ? () => ({ status: 500 }) : undefined;

  const outcomes = await (await world.open({ WAVEGATE_TRACKER_TIMEOUT_MS: "2000" })).submit(CLOSE);
  expect(outcomes.map(({ status }) => status)).toEqual([
    "done",
    "done",
    "queued",
    "queued",
    "queued",
    "done",
  ]);
});

test("a refused write is kept until it is retried or forgotten", async () => {
  const world = await serviceWorld("gitlab");
  const tracker = await world.open();
  await tracker.submit([1, 2].map((issue) => ({ key: `${issue}`, kind: "close", issue })));
  await world.seed({ title: "Now it exists" });
  expect([await tracker.sync(), tracker.waiting().length]).toEqual([[], 2]);
  expect(await tracker.sync({ refused: "retry" })).toMatchObject([
    { status: "done" },
    { status: "refused" },
  ]);

  await tracker.sync({ refused: "forget" });
  expect(tracker.waiting()).toEqual([]);
});

test("queued writes do not follow the remote to another project", async () => {
  const world = await serviceWorld("gitlab");
  await (await world.open({ GITLAB_TOKEN: "" })).submit(createWrite("a"));
  expect(await (await world.open({}, "blog")).sync()).toMatchObject([
    { status: "refused", message: expect.stringContaining("meant for shop") },
  ]);
  expect(world.server.calls).toEqual([]);
});

test("a record from a newer version is named and left alone, and the rest is sent", async () => {
  const world = await serviceWorld("gitlab");
  await (await world.open({ GITLAB_TOKEN: "" })).submit([...createWrite("a"), ...createWrite("b")]);
  const folder = join(world.root, ".orchestrator/state/outbox/waiting");
  const file = join(folder, readdirSync(folder)[0]);
  writeFileSync(file, '{"v":2}');

  const tracker = await world.open();
  expect(await tracker.sync()).toMatchObject([{ status: "done" }]);
  expect([tracker.notes, readFileSync(file, "utf8")]).toEqual([
    [expect.stringContaining(`${file} has format version 2`)],
    '{"v":2}',
  ]);
});
