// Ten times the history may cost at most ten times as much: to serve, to export, to draw and to
// search.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CHROMIUM, launchBrowser, NO_CHROMIUM } from "../dashboard/browser.mjs";
import { install } from "../install.mjs";
import { record } from "./history.bench.mjs";
import { bareNode, medians, printRatios } from "./measure.mjs";

const CLI = fileURLToPath(new URL("../../scripts/wavegate.mjs", import.meta.url));
const run = (cwd, ...args) => execFileSync(process.execPath, [CLI, ...args], { cwd, input: "{}" });

async function serveHistory(folder, size) {
  const root = join(folder, `${size}`);
  const file = join(root, ".orchestrator", "metrics", "sessions.jsonl");
  const line = (_, n) =>
    `${JSON.stringify({ ...record(n), usage: { tokens: 90_000, cost_usd: 1 + (n % 7) } })}\n`;
  mkdirSync(join(file, ".."), { recursive: true });
  writeFileSync(file, Array.from({ length: size }, line).join(""));

  const server = spawn(process.execPath, [CLI, "dashboard", root], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const { url } = JSON.parse(await once(server.stdout, "data"));
  return { name: `${size.toLocaleString("en")} sessions`, root, file, server, url };
}

async function compare(what, projects, work) {
  const cases = Object.fromEntries(
    projects.map((project) => [`${what}, ${project.name}`, () => work(project)]),
  );
  printRatios(await medians(cases, 3), Object.keys(cases)[0]);
}

async function benchPage(projects) {
  const tools = fileURLToPath(new URL("..", import.meta.url));
  if (!existsSync(join(tools, "node_modules", "playwright-core"))) install(tools);
  const browser = await launchBrowser();

  try {
    for (const project of projects) project.page = await browser.newPage();
    await compare("open and draw the history", projects, async ({ page, url }) => {
      await page.goto("about:blank");
      await page.goto(`${url}#view=history`);
      await page.waitForFunction(() => document.querySelectorAll(".plot canvas").length === 3);
    });

    let searches = 0;
    await compare("search, to the next frame", projects, ({ page }) =>
      page.evaluate((words) => {
        Object.assign(document.querySelector("input"), { value: words }).dispatchEvent(
          new Event("input"),
        );
        return new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      }, `extend module${++searches}.ts`),
    );
  } finally {
    await browser.close();
  }
}

export default async function benchDashboard() {
  const folder = mkdtempSync(join(tmpdir(), "wavegate-bench-"));
  const projects = [await serveHistory(folder, 1000), await serveHistory(folder, 10_000)];
  try {
    await compare("serve the history after a change", projects, async ({ file, url }) => {
      utimesSync(file, new Date(), new Date());
      const response = await fetch(url.replace("/?", "/api/history?"));
      if (!response.ok) throw new Error(await response.text());
      await response.arrayBuffer();
    });

    await compare("export", projects, ({ root }) =>
      run(root, "dashboard", "--export", "page.html"),
    );
    if (CHROMIUM) await benchPage(projects);
    else process.stdout.write(`The page is not measured. ${NO_CHROMIUM}\n`);

    const line = {
      "node -e 0": bareNode,
      "status --line, no session": () => run(folder, "status", "--line"),
    };
    printRatios(await medians(line, 11), "node -e 0");
  } finally {
    for (const { server } of projects) server.kill();
    rmSync(folder, { recursive: true, force: true });
  }
}
