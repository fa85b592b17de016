import { readFileSync, symlinkSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { PNG } from "pngjs";
import { describe, expect, onTestFinished, test } from "vitest";
import { readPolicy } from "../../../scripts/src/gate/policy/read-policy.ts";
import {
  comparePictures,
  compareWithDesign,
} from "../../../scripts/src/gate/screens/compare-pictures.ts";
import { startDevServer } from "../../../scripts/src/gate/screens/dev-server.ts";
import { browserPlaces, findBrowser } from "../../../scripts/src/gate/screens/find-browser.ts";
import { PLAYWRIGHT_VERSION } from "../../../scripts/src/gate/screens/launch-browser.ts";
import { serveFolder } from "../../../scripts/src/gate/screens/serve-folder.ts";
import { PLUGIN_ROOT } from "../../support/cli.ts";
import { scratchDir } from "../../support/scratch.ts";
import { screensPolicy } from "./site.ts";

describe("the policy", () => {
  const read = (screens: object) => readPolicy(scratchDir(screensPolicy(screens))).computed.screens;
  const site = { folder: "site", pages: { home: "/" } };
  const page = (options: object) => ({ ...site, pages: { home: { path: "/", ...options } } });

  test("forgives slips, and leaves the names of pages alone", () => {
    const pages = { paths: "/p", form: { path: "/", mask: ".ad", steps: { wait: "50" } } };
    expect(read({ folder: "site", threshold: "0.5%", ignore: "ads", pages })).toEqual({
      ...{ folder: "site", threshold: 0.5, ignore: ["ads"] },
      pages: { paths: "/p", form: { path: "/", mask: [".ad"], steps: [{ wait: 50 }] } },
    });
  });

  test.each([
    [{ pages: site.pages }, 'either "folder"'],
    [{ ...site, start: "vite", url: "http://localhost:1" }, 'either "folder"'],
    [{ pages: site.pages, start: "vite", url: "localhost:5173" }, "is not an address"],
    [{ pages: site.pages, start: "vite --port {port}", url: "http://localhost:1" }, "needs it too"],
    [{ ...site, folder: "../site" }, "inside the project"],
    [{ ...site, pages: {} }, "Name a page"],
    [{ ...site, pages: { "../up": "/" } }, "cannot be a name"],
    [{ ...site, pages: { home: "/", Home: "/" } }, "letter case"],
    [{ ...site, pages: { home: "http://localhost/" } }, "a path on the site"],
    [{ ...site, threshold: 101 }, "<= 100"],
    [{ ...site, time: "noon" }, "is not a date"],
    [page({ steps: [{ clik: "a" }] }), 'Did you mean "click"'],
    [page({ steps: [{ fill: "input" }] }), "A step is"],
    [page({ score: 90 }), 'needs a "design"'],
    [page({ design: { mobil: "a.png" } }), 'Did you mean "mobile"'],
  ])("refuses %j", (screens, message) => {
    expect(() => read(screens)).toThrow(message);
  });
});

describe("a served folder", () => {
  test("gives pages as a static host does, and nothing hidden or outside", async () => {
    const root = scratchDir({
      "secret.txt": "outside",
      ...{ "site/index.html": "home", "site/.env": "hidden", "site/a b.css": "style" },
      ...{ "site/about.html": "about", "site/docs/index.html": "docs" },
    });
    symlinkSync(join(root, "secret.txt"), join(root, "site/link.txt"));
    const { url, close } = await serveFolder(join(root, "site"), "index.html");
    onTestFinished(close);
    const ask = (path: string, headers = {}) =>
      new Promise((resolve) => {
        get(url, { path, headers }, async (reply) =>
          resolve(
            reply.statusCode === 200
              ? (await reply.toArray()).join("")
              : (reply.headers.location ?? reply.statusCode),
          ),
        );
      });

    const found = {
      "/?a": "home",
      "/about": "about",
      "/a%20b.css": "style",
      "/docs?a": "/docs/?a",
      "/docs/": "docs",
    };
    for (const [path, reply] of Object.entries(found)) expect(await ask(path)).toBe(reply);
    for (const path of [
      "/.env",
      "/../secret.txt",
      "/%2e%2e/secret.txt",
      "/link.txt",
      "/%",
      "/%00",
      "/route",
    ]) {
      expect(await ask(path), path).toBe(404);
    }
    expect(await ask("/route", { accept: "text/html" })).toBe("home");
    expect(await ask("/", { host: "other.test" })).toBe(403);
  });
});

describe("a dev server", () => {
  const start = (command: string, more = {}) => {
    const cwd = scratchDir({
      "server.cjs":
        'require("http").createServer((_, reply) => reply.end("up")).listen(process.env.PORT, "127.0.0.1")',
    });
    const logFile = join(cwd, "log");
    return startDevServer({
      start: command,
      url: "http://127.0.0.1:{port}",
      cwd,
      logFile,
      timeoutSeconds: 30,
      signal: undefined,
      ...more,
    });
  };

  test("is awaited, is not taken for another's, and ends with its children", async () => {
    const { url, close } = await start("sleep 0.2; node server.cjs & wait");
    onTestFinished(close);
    expect(await (await fetch(url)).text()).toBe("up");
    await expect(start("node server.cjs", { url })).rejects.toThrow("Another server already");

    await close();
    await expect.poll(() => fetch(url).catch(() => "gone")).toBe("gone");
  });

  test("that ends, or never answers, is reported with its output", async () => {
    await expect(start("echo no config; exit 3")).rejects.toThrow(/exit 3 before.*\nno config/);
    await expect(start("sleep 60", { timeoutSeconds: 0.2 })).rejects.toThrow("did not answer");
  });
});

describe("pictures", () => {
  /** White, with `rows` of a grey at the top. */
  function picture(width: number, height: number, rows = 0, grey = 0) {
    const png = new PNG({ width, height });
    png.data.fill(255).fill(Buffer.from([grey, grey, grey, 255]), 0, 4 * width * rows);
    return PNG.sync.write(png);
  }

  test.each([
    ["the same", picture(10, 100), 0],
    ["three dark rows", picture(10, 100, 3), 3],
    ["a slightly greyer page", picture(10, 100, 100, 240), 100],
    ["a page twice as long", picture(10, 200), 50],
  ])("differ from white by their share: %s", (_, after, percent) => {
    expect(comparePictures(picture(10, 100), after).percent).toBe(percent);
  });

  test("are scored against a design of twice the size, as far down as it goes", () => {
    expect(compareWithDesign(picture(20, 100, 20), picture(10, 300, 10)).percent).toBe(0);
    expect(compareWithDesign(picture(20, 100, 20), picture(10, 300)).percent).toBe(20);
  });
});

describe("the browser", () => {
  test("is the one that a variable names, and no other", () => {
    expect(findBrowser({ CHROME_BIN: process.execPath })).toBe(process.execPath);
    expect(() => findBrowser({ ...process.env, CHROME_PATH: "/no/chrome" })).toThrow(
      "CHROME_PATH names /no/chrome",
    );
  });

  test("is looked for where Windows and macOS install it", () => {
    expect(browserPlaces("win32", { PROGRAMFILES: "C:\\Apps" })[0]).toBe(
      "C:\\Apps\\Google\\Chrome\\Application\\chrome.exe",
    );
    expect(browserPlaces("darwin", {})[0]).toBe(
      "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    );
  });

  test("is driven by the tested library, which is not in every user's install", () => {
    const text = (file: string) => readFileSync(join(PLUGIN_ROOT, file), "utf8");
    expect(text("test/package.json")).toContain(`"playwright-core": "${PLAYWRIGHT_VERSION}"`);
    expect(text("package-lock.json")).not.toContain("playwright");
  });
});
