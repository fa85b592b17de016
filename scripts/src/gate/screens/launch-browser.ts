// playwright-core is 12 MB, so it is installed only for those who switch screens on.
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { messageOf } from "../../errors/causes.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { pluginPath } from "../../process/plugin.ts";
import { runShell } from "../../process/run-shell.ts";
import { clip, oneLine } from "../../text/phrases.ts";
import { findBrowser, noBrowser } from "./find-browser.ts";
import type { Browser, Playwright } from "./playwright.ts";

const LIBRARY = "playwright-core";
/** The version that the tests run with. */
export const PLAYWRIGHT_VERSION = "1.66.1";
/** Earlier ones ask for a headless mode that Chrome no longer has. */
const OLDEST_MINOR = 49;
const INSTALL_TIMEOUT_MS = 180_000;

const BROWSER_FLAGS = [
  "--disable-gpu",
  "--disable-lcd-text",
  "--disable-partial-raster",
  "--disable-skia-runtime-opts",
  "--font-render-hinting=none",
  // Holds GIFs at their first frame. It replaces Playwright's flag, which gives the page a mouse.
  "--blink-settings=imageAnimationPolicy=2,primaryHoverType=2,availableHoverTypes=2,primaryPointerType=4,availablePointerTypes=4",
];

/** The library's folder, if it is found from `folder` by way of the packages in `chain`. */
function libraryFrom(folder: string, chain: readonly string[] = []): string | undefined {
  try {
    const manifest = [...chain, LIBRARY].reduce(
      (from, name) => createRequire(from).resolve(`${name}/package.json`),
      join(folder, "package.json"),
    );
    const { version } = createRequire(manifest)(manifest) as { version: string };
    const [major = 0, minor = 0] = version.split(".").map(Number);
    return major === 1 && minor >= OLDEST_MINOR ? dirname(manifest) : undefined;
  } catch {
    return undefined;
  }
}

function cachedInstall(): string {
  const file = pluginPath("scripts", "launcher", "dist.cjs");
  const launcher = createRequire(file)(file) as { cacheFolder(): string };
  return join(dirname(launcher.cacheFolder()), `${LIBRARY}-${PLAYWRIGHT_VERSION}`);
}

/** Installs beside `folder` and then renames, so that nobody loads half a package. */
async function install(folder: string, signal: AbortSignal | undefined): Promise<void> {
  const wanted = `${LIBRARY}@${PLAYWRIGHT_VERSION}`;
  process.stderr.write(`wavegate: Installing ${wanted} into ${folder}. This happens once.\n`);
  mkdirSync(dirname(folder), { recursive: true });
  const staging = mkdtempSync(`${folder}.new-`);

  try {
    writeFileSync(join(staging, "package.json"), "{}\n");
    const { exitCode, tail } = await runShell(
      `npm install ${wanted} --prefix . --ignore-scripts --no-audit --no-fund --fetch-retries=0`,
      { cwd: staging, logFile: join(staging, "npm.log"), timeoutMs: INSTALL_TIMEOUT_MS, signal },
    );
    if (exitCode !== 0) throw new Error(clip(oneLine(tail), 300) || "npm did not finish.");
    if (!existsSync(folder)) renameSync(staging, folder);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** The project's own copy, else that of a checkout of Wavegate, else one in the user's cache. */
async function loadPlaywright(project: string, signal?: AbortSignal): Promise<Playwright> {
  const cache = cachedInstall();
  const cached = join(cache, "node_modules", LIBRARY);
  const found =
    libraryFrom(project) ??
    // pnpm keeps a package's dependencies out of the project's reach.
    libraryFrom(project, ["playwright"]) ??
    libraryFrom(project, ["@playwright/test", "playwright"]) ??
    libraryFrom(pluginPath("test"));

  try {
    if (!found && !existsSync(cached)) await install(cache, signal);
    return createRequire(join(project, "package.json"))(found ?? cached) as Playwright;
  } catch (cause) {
    throw new WavegateError(
      "no-browser",
      `${LIBRARY}, which drives the browser, could not be installed or loaded: ${messageOf(cause)}`,
      {
        hint: `Try again with a network, or add it to the project: npm install --save-dev ${LIBRARY}`,
        exitCode: 2,
      },
    );
  }
}

export async function launchScreenBrowser(project: string, signal?: AbortSignal): Promise<Browser> {
  const executablePath = findBrowser();
  const { chromium } = await loadPlaywright(project, signal);
  // Chrome's sandbox cannot start as root, nor in most containers.
  // Playwright's signal handlers would keep this process alive. Chrome ends with its pipe anyway.
  const options = { executablePath, args: BROWSER_FLAGS, chromiumSandbox: false };
  return chromium
    .launch({ ...options, handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false })
    .catch((cause: unknown) => {
      // Playwright's message is mostly the flags that it passed. The browser's own words follow them.
      const message = messageOf(cause);
      const why = /\[err\] (.*)/.exec(message)?.[1] ?? message.split("\n")[0] ?? "";
      throw noBrowser(`The browser ${executablePath} did not start: ${clip(why, 300)}.`);
    });
}
