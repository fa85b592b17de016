import { once } from "node:events";
import { request } from "node:http";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { serveDashboard } from "../../scripts/src/dashboard/server.ts";
import { wavegate } from "../support/cli.ts";
import { scratchDir } from "../support/scratch.ts";
import { metrics, pastSession, serve } from "./sample-session.ts";

/** Sends the path exactly as it is written, which `fetch` would not. */
async function client(files = {}) {
  const { url, port } = await serve(scratchDir({ "private.txt": "PRIVATE", ...files }));
  const token = new URL(url).searchParams.get("token");

  async function ask(path: string, options = {}) {
    const sent = request({
      host: "127.0.0.1",
      port,
      path: path.replace("TOKEN", `token=${token}`),
      ...options,
    });
    const [response] = await once(sent.end(), "response");

    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }

  return { ask, port, token, url };
}

test("every address needs the token, and each start has its own", async () => {
  const { ask, token } = await client();
  const other = await client();
  for (const path of ["/", "/api/overview", "/api/history", "/api/events", "/nothing"]) {
    for (const query of [
      "",
      "?token=",
      `?token=${other.token}`,
      `?token=${token}x`,
      `?token=${"é".repeat(32)}`,
    ]) {
      expect((await ask(path + encodeURI(query))).status, path + query).toBe(401);
    }
  }

  expect((await ask("/?TOKEN")).status).toBe(200);
});

test("a request for another host name is refused, even with the token", async () => {
  const { ask, port } = await client();
  const statusFor = async (host) =>
    (await ask("/api/overview?TOKEN", { headers: { host } })).status;

  for (const host of [
    "other.test",
    `127.0.0.1.other.test:${port}`,
    `other.test:${port}@localhost`,
    "notlocalhost",
  ]) {
    expect(await statusFor(host), host).toBe(403);
  }

  expect([await statusFor(`localhost:${port}`), await statusFor(`127.0.0.1:${port}`)]).toEqual([
    200, 200,
  ]);
});

test("a request with no Host at all is refused", async () => {
  const { port, token } = await client();
  const socket = connect(port, "127.0.0.1").end(`GET /?token=${token} HTTP/1.0\r\n\r\n`);
  expect(await text(socket)).toMatch(/^HTTP\/1.1 403/);
});

test("no path and no parameter reaches a file", async () => {
  const { ask } = await client({
    "journal.jsonl": '{"type":"started"}\n',
    ...metrics("sessions", [pastSession(1)]),
  });
  for (const path of [
    ...[
      "/private.txt?",
      "/../private.txt?",
      "/api/../private.txt?",
      "/api/%2e%2e%2fprivate.txt?",
      "/..\\private.txt?",
    ],
    ...[
      "//?",
      "/%?",
      "/api/constructor?",
      "/api/__proto__?",
      "/.orchestrator/metrics/sessions.jsonl?",
    ],
    ...[
      "/api/session?session=../../..&",
      "/api/session?session=%00&",
      "/api/gate?session=past-1&gate=length&",
    ],
    "/api/task?session=past-1&task=../../../../../private&",
  ]) {
    const { status, body } = await ask(`${path}TOKEN`);
    expect([status, body.includes("PRIVATE")], path).toEqual([404, false]);
  }
});

test("it only reads, and tells the browser to keep it to itself", async () => {
  const { ask } = await client();
  for (const method of ["POST", "PUT", "DELETE", "OPTIONS"]) {
    expect((await ask("/?TOKEN", { method })).status).toBe(405);
  }

  const { headers } = await ask("/?TOKEN");
  expect(headers).toMatchObject({ "referrer-policy": "no-referrer", "cache-control": "no-store" });
  expect(headers["content-security-policy"]).toMatch(
    /^default-src 'none'; script-src 'sha256-.*frame-ancestors 'none'$/,
  );
  expect(headers["access-control-allow-origin"]).toBeUndefined();
});

test("a history from a newer version is refused by name, and the server lives on", async () => {
  const { ask } = await client(metrics("sessions", [pastSession(1, { schema_version: 99 })]));
  expect(JSON.parse((await ask("/api/history?TOKEN")).body).error.code).toBe("newer-format");
  expect((await ask("/api/learnings?TOKEN")).body).toBe("[]");
});

test("it listens on the loopback address, and a port that is taken is named", async () => {
  const { port, url } = await client();
  expect(url).toMatch(new RegExp(`^http://127\\.0\\.0\\.1:${port}/\\?token=[\\w-]{32}$`));
  await expect(serveDashboard(scratchDir(), port)).rejects.toMatchObject({
    code: "port-unavailable",
    message: expect.stringContaining("in use"),
  });
});

test.each([
  [["--port", "70000"], "usage"],
  [["missing"], "no-folder"],
  [["--export", "folder"], "unwritable"],
])("dashboard %j is refused with a hint", async (args, code) => {
  const result = await wavegate(["dashboard", ...args], {
    cwd: scratchDir({ "folder/kept.txt": "" }),
  });
  expect(result).toMatchObject({ code: 1, json: { error: { code, hint: expect.any(String) } } });
});
