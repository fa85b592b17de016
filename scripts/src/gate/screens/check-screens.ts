// The gate's "screens" check: serve the site, take a picture of each page at each size, compare.
import { mkdtempSync, statSync } from "node:fs";
import { join } from "node:path";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { ensureStateDir } from "../../store/layout.ts";
import { count } from "../../text/phrases.ts";
import { forwardSlashes } from "../../text/slashes.ts";
import type { Compute, ComputeContext, ComputedResult } from "../computed-check.ts";
import { keepNewest } from "../keep-newest.ts";
import { SCREEN_DEFAULTS, screenPageOf } from "../policy/screens.ts";
import type { Diagnostic, Screenshot } from "../types.ts";
import { capturePage } from "./capture-page.ts";
import { awaitsAcceptance, describeShot, shotLines, shotName } from "./describe-shot.ts";
import { startDevServer } from "./dev-server.ts";
import { judgePicture } from "./judge-picture.ts";
import { launchScreenBrowser } from "./launch-browser.ts";
import type { Browser } from "./playwright.ts";
import type { ScreensOptions } from "./screens-plan.ts";
import { type ServedSite, serveFolder } from "./serve-folder.ts";

type Context = ComputeContext<ScreensOptions>;

const RUNS_KEPT = 30;

function serveSite(
  { root, check, options, signal }: Context,
  pictures: string,
): Promise<ServedSite> {
  const { folder = ".", fallback, start, url, timeout = SCREEN_DEFAULTS.timeout } = options;
  const cwd = join(root, check.cwd);
  if (start && url) {
    const logFile = join(pictures, "server.log");
    return startDevServer({ start, url, cwd, logFile, timeoutSeconds: timeout, signal });
  }

  const served = join(cwd, forwardSlashes(folder));
  if (statSync(served, { throwIfNoEntry: false })?.isDirectory())
    return serveFolder(served, fallback);
  throw new WavegateError("no-server", `There is no folder ${folder} to serve.`, {
    hint: 'If a command builds it, add that to the policy\'s "checks" as "build".',
  });
}

async function shootPages(
  context: Context,
  browser: Browser,
  site: string,
  pictures: string,
): Promise<Screenshot[]> {
  const { options, signal } = context;
  const { pages = {}, sizes = SCREEN_DEFAULTS.sizes, ignore = [] } = options;
  const time = options.time ? Date.parse(options.time) : Date.now();
  const timeoutSeconds = options.timeout ?? SCREEN_DEFAULTS.timeout;
  const shots: Screenshot[] = [];

  for (const [name, given] of Object.entries(pages)) {
    const page = screenPageOf(given);
    for (const [at, [label, size]] of Object.entries(sizes).entries()) {
      if (signal?.aborted) return shots;
      const visit = { site, page, size, ignore, time, timeoutSeconds };
      let picture = await capturePage(browser, visit);
      // A dev server compiles on the first visit, and may fail requests or reload while it does.
      if (options.start && at === 0 && picture.errors.length > 0) {
        picture = await capturePage(browser, visit);
      }
      shots.push(await judgePicture(context, { ...picture, name, page, size: label }, pictures));
    }
  }
  return shots;
}

async function takeScreenshots(context: Context): Promise<Screenshot[]> {
  const { root, check, signal } = context;
  const browser = await launchScreenBrowser(join(root, check.cwd), signal);
  const closeBrowser = (): Promise<void> => browser.close().catch(() => {});
  signal?.addEventListener("abort", closeBrowser);
  let site: ServedSite | undefined;

  try {
    const runs = ensureStateDir(root, "screens");
    keepNewest(runs, RUNS_KEPT - 1);
    const pictures = mkdtempSync(join(runs, "run-"));
    site = await serveSite(context, pictures);
    return await shootPages(context, browser, site.url, pictures);
  } finally {
    signal?.removeEventListener("abort", closeBrowser);
    await Promise.all([site?.close(), closeBrowser()]);
  }
}

function diagnosticsOf(shot: Screenshot): Diagnostic[] {
  const { status, errors, baseline, diff, after, design } = shot;
  if (status === "same") return [];

  const place = { file: null, line: null, test: shotName(shot) };
  const picture = diff ? `Diff: ${diff}` : `Picture: ${after}`;
  if (status !== "broken")
    return [{ ...place, file: baseline, message: `${describeShot(shot)} ${picture}` }];
  const scored = design ? ` (Score ${design.score}%, diff: ${design.diff})` : "";
  return errors.map((error) => ({ ...place, message: error + scored }));
}

function resultOf(screens: Screenshot[], inSession: boolean): ComputedResult {
  const failed = screens.filter(({ status }) => status !== "same");
  const advice = inSession
    ? "Only the user can accept a new look, and the session asks them."
    : "If the pages look as they should, make these pictures the baselines: wavegate screens accept";

  return {
    status: failed.length > 0 ? "fail" : "pass",
    screens,
    diagnostics: failed.flatMap(diagnosticsOf),
    complete: true,
    measure: `${screens.length - failed.length} of ${count(screens.length, "picture")} match`,
    tail: screens.flatMap(shotLines).join("\n"),
    note: failed.some(awaitsAcceptance) ? advice : null,
  };
}

export const checkScreens: Compute<ScreensOptions> = () => async (context) => {
  try {
    return resultOf(await takeScreenshots(context), context.files !== undefined);
  } catch (cause) {
    if (!(cause instanceof WavegateError)) throw cause;
    const { code, message, hint } = cause;
    return code === "no-browser"
      ? { status: "fail", fault: "missing-tool", screens: [], note: `${message} ${hint}` }
      : { status: "fail", tail: message, note: hint };
  }
};
