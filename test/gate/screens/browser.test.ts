import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import { PNG } from "pngjs";
import { expect, test } from "vitest";
import { isAlive } from "../../../scripts/src/process/alive.ts";
import { PLUGIN_ROOT, wavegate } from "../../support/cli.ts";
import { cleanEnv } from "../../support/env.ts";
import { longTest } from "../../support/long.ts";
import { makeRepo } from "../../support/repo.ts";
import type { Files } from "../../support/scratch.ts";
import { bar, html, SMALL_SITE, screensPolicy } from "./site.ts";

function project(screens: object, files: Files, more = {}) {
  const repo = makeRepo({ ...screensPolicy(screens, more), ...files });
  const run = (line: string, env = {}) => wavegate(line.split(" "), { cwd: repo.root, env });
  return { ...repo, run };
}

const checkOf = ({ json }) => json.checks.find(({ name }) => name === "screens");
const sizeOf = (file: string) => {
  const { width, height } = PNG.sync.read(readFileSync(file));
  return [width, height];
};

test("an accepted page passes until more than 2% of it changes, or it has errors", async () => {
  const pages = { home: "/", near: "/near" };
  const site = project(
    { ...SMALL_SITE, pages },
    { "site/index.html": bar(10), "site/near.html": bar(10) },
  );
  const accepted = await site.run("screens accept");
  expect(accepted.json.written).toEqual([
    ".orchestrator/screens/home.small.png",
    ".orchestrator/screens/near.small.png",
  ]);

  site.write({
    "site/index.html": bar(13),
    "site/near.html": bar(12),
    "site/bad.html": html(
      '<img src="gone.png"><script>setTimeout(() => { throw Error("late") }, 300); null.x</script>',
    ),
    ...screensPolicy({ ...SMALL_SITE, pages: { ...pages, bad: "/bad", fresh: "/" } }),
  });
  const { code, json } = await site.run("screens check");
  expect(code).toBe(2);
  expect(json.screens).toMatchObject([
    { page: "home", status: "changed", percent: 3 },
    { page: "near", status: "same", percent: 2 },
    { page: "bad", status: "broken" },
    { page: "fresh", status: "new" },
  ]);
  expect(sizeOf(json.screens[0].diff)).toEqual([200, 100]);
  expect(json.screens[2].errors.toSorted()).toEqual([
    "Failed request: /gone.png (404)",
    expect.stringMatching(/^Uncaught error: Cannot read .*\(\/bad:1:\d+\)$/),
    "Uncaught error: late",
  ]);
}, 60_000);

test("no browser is not a pass, and an agent may not accept", async () => {
  const site = project(SMALL_SITE, { "site/index.html": bar(10) });
  const env = { CHROME_PATH: "/no/chrome" };
  const [check, gate, accept, unknown] = await Promise.all([
    site.run("screens check", env),
    site.run("gate --variant full-gate", env),
    site.run("screens accept", { WAVEGATE_TASK: "a" }),
    site.run("screens check hom"),
  ]);

  expect([check.code, gate.code, accept.code, unknown.code]).toEqual([2, 2, 2, 1]);
  expect(check.stdout + check.stderr).toContain("No browser was found");
  expect(checkOf(gate)).toMatchObject({
    status: "fail",
    note: expect.stringContaining("No browser"),
  });
  expect(unknown.stdout + unknown.stderr).toContain("Did you mean");
  expect(site.has(".orchestrator/screens")).toBe(false);
});

longTest(
  "the gate builds the site, checks both sizes, and keeps a receipt",
  async () => {
    const site = project(
      { folder: "dist", pages: { home: "/" } },
      { "page.html": bar(900), ".gitignore": "dist\n" },
      { checks: { build: "mkdir -p dist && cp page.html dist/index.html" } },
    );
    const gate = () => site.run("gate --variant full-gate");
    expect(checkOf(await gate())).toMatchObject({
      status: "fail",
      note: expect.stringContaining("screens accept"),
    });

    const { written } = (await site.run("screens accept")).json;
    expect(written.map((path) => sizeOf(join(site.root, path)))).toEqual([
      [1280, 900],
      [390, 900],
    ]);
    expect(checkOf(await gate())).toMatchObject({ status: "pass", cached: false });
    expect(checkOf(await gate())).toMatchObject({ status: "pass", cached: true });

    site.write({ "page.html": bar(900, "red") });
    const red = await gate();
    expect(red.code).toBe(2);
    expect(checkOf(red).diagnostics[0]).toMatchObject({
      test: "home (desktop)",
      message: expect.stringMatching(/^100% of pixels differ.*home\.desktop\.diff\.png$/),
    });
  },
  120_000,
);

longTest(
  "a folder that git ignores has no stale receipt",
  async () => {
    const site = project(
      { ...SMALL_SITE, folder: "dist" },
      { ".gitignore": "dist\n", "dist/index.html": bar(10) },
    );
    await site.run("screens accept");
    expect((await site.run("gate --variant full-gate")).code).toBe(0);
    site.write({ "dist/index.html": bar(50) });
    expect((await site.run("gate --variant full-gate")).code).toBe(2);
  },
  120_000,
);

longTest(
  "a page takes steps, has masks, and is scored against its design",
  async () => {
    const form = html(`<input hidden><input id="rows"><button onclick="setTimeout(() => {
    document.body.innerHTML = '<div id=done style=background:navy;height:' + rows.value + 'px></div>' }, 3000)">Go</button>`);
    const noisy = html(
      '<p style="margin:0;height:50px" id="a"></p><p id="b"></p><script>a.innerText = b.innerText = crypto.randomUUID()</script>',
    );
    const steps = [{ fill: "input", text: "40" }, { click: "text=Go" }, { wait: "#done" }];
    const design = ".orchestrator/screens/plain.small.png";
    const pages = {
      plain: "/",
      masked: {
        path: "/noisy",
        threshold: 0,
        mask: ["#a", { x: 0, y: 50, width: 200, height: 90 }],
      },
    };
    const site = project(
      { ...SMALL_SITE, pages },
      { "site/index.html": bar(50), "site/form.html": form, "site/noisy.html": noisy },
    );
    await site.run("screens accept");

    const more = {
      form: { path: "/form", steps, design },
      strict: { path: "/form", steps, design, score: 95 },
      stuck: { path: "/", steps: [{ fill: "#password", text: "hunter2" }] },
      lost: { path: "/", design: "none.png" },
    };
    site.write(screensPolicy({ ...SMALL_SITE, pages: { ...pages, ...more } }));
    const { json, code } = await site.run("screens check");
    expect(code).toBe(2);
    expect(json.screens).toMatchObject([
      { status: "same" },
      { status: "same", percent: 0 },
      { status: "new", design: { score: 90 } },
      { status: "broken", errors: [expect.stringContaining("at least 95%")] },
      {
        status: "broken",
        errors: ['Step 1, {"fill":"#password"}, failed: no such element is visible and enabled.'],
      },
      { status: "broken", errors: [expect.stringContaining("none.png")] },
    ]);
    expect((await site.run("screens accept strict")).code).toBe(2);
    expect(site.has(".orchestrator/screens/strict.small.png")).toBe(false);
  },
  120_000,
);

longTest(
  "a page that never rests gives the same picture twenty times",
  async () => {
    const library = join(PLUGIN_ROOT, "test/node_modules/playwright-core");
    const font = readdirSync(library, { recursive: true, encoding: "utf8" }).find((file) =>
      file.endsWith(".ttf"),
    );
    const restless = html(`<style>
    @font-face { font-family: slow; src: url(font.ttf); font-display: swap }
    @keyframes turn { to { rotate: 360deg } }
    @keyframes enter { from { opacity: 0 } }
    </style>
    <p style="font: 60px slow; animation: enter 9s">&#xea60;&#xea61;</p>
    <div style="width: 50px; height: 50px; background: teal; animation: turn 1s infinite"></div>
    <input autofocus value="caret"> <b id="ticks">0</b> <i id="luck"></i> <u id="late"></u>
    <svg width="90" height="20"><rect width="20" height="20"><animate attributeName="x" to="70" dur="1s" repeatCount="indefinite"/></rect></svg>
    <canvas id="art" height="30"></canvas><div style="height: 1500px"></div><p id="below">unseen</p>
    <script>
      setInterval(() => ticks.innerText++, 70);
      luck.innerText = Math.random();
      fetch("data").then((reply) => reply.text()).then((text) => setTimeout(() => (late.innerText = text), 200));
      new IntersectionObserver(([seen]) => seen.isIntersecting && fetch("seen")).observe(below);
      const draw = (time) => { art.width = 300; art.getContext("2d").fillRect(time / 16 % 280, 0, 20, 20); requestAnimationFrame(draw) };
      requestAnimationFrame(draw);
    </script>`);
    const server = `const fs = require("fs");
    require("http").createServer(({ url }, reply) => {
      if (url === "/seen") fs.writeFileSync("seen", "");
      const body = url === "/font.ttf" ? fs.readFileSync("font.ttf") : url === "/" ? fs.readFileSync("page.html") : "late";
      setTimeout(() => reply.end(body), Math.random() * 400);
    }).listen(process.env.PORT, "127.0.0.1")`;
    const pages = Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`visit${at}`, "/"]));
    const site = project(
      { start: "node server.cjs", url: "http://127.0.0.1:{port}", pages },
      {
        "server.cjs": server,
        "page.html": restless,
        "font.ttf": readFileSync(join(library, `${font}`)),
      },
    );

    const { screens } = (await site.run("screens check")).json;
    expect(screens.map(({ status }) => status)).toEqual(Array(40).fill("new"));
    expect(new Set(screens.map(({ hash }) => hash)).size).toBe(2);
    expect(existsSync(join(site.root, "seen"))).toBe(true);
  },
  600_000,
);

longTest.each(["SIGINT", "SIGTERM"] as const)(
  "%s ends the check and its dev server",
  async (signal) => {
    // It answers the probe, and leaves the browser waiting.
    const server = `require("http").createServer(({ headers }, reply) =>
    headers["user-agent"] ? require("fs").writeFileSync("pid", String(process.pid)) : reply.end()
  ).listen(process.env.PORT, "127.0.0.1")`;
    const site = project(
      { start: "node server.cjs & wait", url: "http://127.0.0.1:{port}", pages: { home: "/" } },
      { "server.cjs": server },
    );
    const launcher = join(PLUGIN_ROOT, "scripts/wavegate.mjs");
    const check = spawn(process.execPath, [launcher, "screens", "check"], {
      cwd: site.root,
      env: cleanEnv(),
    });
    await expect.poll(() => site.has("pid") && site.read("pid"), { timeout: 90_000 }).toBeTruthy();

    check.kill(signal);
    expect(await once(check, "exit")).toEqual([128 + constants.signals[signal], null]);
    await expect.poll(() => isAlive(Number(site.read("pid")))).toBe(false);
  },
  120_000,
);
