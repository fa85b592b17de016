// The page's clock is stopped, and is moved on by fixed amounts while no request is open. So what
// its timers draw does not depend on how fast the machine is.
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../errors/causes.ts";
import { clip } from "../../text/phrases.ts";
import type { ScreenPage, ScreenSize, ScreenStep } from "../policy/screens.ts";
import {
  coverScript,
  HOLD_STILL,
  LOAD_ALL,
  PAGE_HEIGHT,
  SEED_RANDOM,
  START_AT_ZERO,
  scrollScript,
} from "./page-scripts.ts";
import type { Browser, BrowserPage, Locator } from "./playwright.ts";
import { type PageWatch, watchPage } from "./watch-page.ts";

/** How far the page's clock moves after loading, in steps that let timers make requests. */
const SETTLING_MS = [50, 450, 1500];
const TICK_MS = 100;
/** On the page's clock. */
const STEP_LIMIT_MS = 10_000;
const MOST_TRIES = 6;
/** In pixels. A feed that loads as it is scrolled has no end. */
const TALLEST = 16_000;
/** Narrower screens are touch screens. */
const WIDEST_PHONE = 600;

export interface PageVisit {
  site: string;
  page: ScreenPage;
  size: ScreenSize;
  ignore: readonly string[];
  /** The date that the page sees. */
  time: number;
  timeoutSeconds: number;
}

export interface PagePicture {
  /** Absent if the page could not be shown. */
  png?: Buffer;
  errors: string[];
}

interface Tab extends PageWatch {
  tab: BrowserPage;
}

const firstLine = (cause: unknown): string =>
  clip(messageOf(cause).replace(/^\w+\.\w+: (?:Error: )?|\n.*/gs, ""), 300);

/** A page may move on to another at any time, which ends the scripts that run in it. */
const isNavigation = (cause: unknown): boolean => /context was destroyed/.test(messageOf(cause));

async function inPage({ tab }: Tab, script: string): Promise<unknown> {
  return tab.evaluate(script).catch((cause: unknown) => {
    if (!isNavigation(cause)) throw cause;
  });
}

async function passTime(open: Tab, ms: number): Promise<void> {
  await open.networkQuiet();
  // What a timer throws comes out here, and not as an error of the page.
  await open.tab.clock.runFor(ms).catch((cause: unknown) => {
    if (!isNavigation(cause)) open.noteUncaught(firstLine(cause));
  });
}

async function settle(open: Tab): Promise<void> {
  for (const ms of SETTLING_MS) await passTime(open, ms);
  await open.networkQuiet();
}

async function findElement(open: Tab, selector: string, toUse: boolean): Promise<Locator> {
  const element = open.tab.locator(`${selector} >> visible=true`).first();
  for (let waited = 0; waited < STEP_LIMIT_MS; waited += TICK_MS) {
    if ((await element.isVisible()) && (!toUse || (await element.isEnabled()))) return element;
    await passTime(open, TICK_MS);
  }
  throw new Error(`no such element is ${toUse ? "visible and enabled" : "visible"}.`);
}

async function takeStep(open: Tab, { click, fill, text = "", wait }: ScreenStep): Promise<void> {
  if (click !== undefined) await (await findElement(open, click, true)).click();
  if (fill !== undefined) await (await findElement(open, fill, true)).fill(text);
  if (typeof wait === "string") await findElement(open, wait, false);
  if (typeof wait === "number") await Promise.all([passTime(open, wait), sleep(wait)]);
  await passTime(open, TICK_MS);
}

/** Shows each part of the page once, for what it draws or loads only when that comes into view. */
async function scrollThrough(open: Tab, { height }: ScreenSize): Promise<void> {
  await inPage(open, LOAD_ALL);
  const end = Math.min(Number(await inPage(open, PAGE_HEIGHT)), TALLEST);
  if (!(end > height)) return;

  const tops = Array.from({ length: Math.ceil(end / height) }, (_, at) => at * height);
  for (const top of [...tops.slice(1), 0]) {
    await inPage(open, scrollScript(top));
    // Observers are told of a scroll only when a frame is drawn, which this forces.
    await open.tab.screenshot({
      type: "jpeg",
      quality: 0,
      clip: { x: 0, y: 0, width: 1, height: 1 },
    });
    await passTime(open, TICK_MS);
  }
  await settle(open);
}

/** The first picture that comes out the same twice running, or else the last. */
async function steadyPicture(open: Tab, { page, size }: PageVisit): Promise<Buffer> {
  const { tab } = open;
  const { mask = [] } = page;
  for (const box of mask) if (typeof box !== "string") await inPage(open, coverScript(box));
  const options = {
    fullPage: true,
    clip: { x: 0, y: 0, width: Math.max(size.width, TALLEST), height: TALLEST },
    animations: "disabled",
    caret: "hide",
    scale: "css",
    mask: mask.flatMap((selector) => (typeof selector === "string" ? tab.locator(selector) : [])),
  };

  let last: Buffer | undefined;
  for (let tries = 1; ; tries++) {
    await inPage(open, HOLD_STILL);
    const picture = await tab.screenshot(options);
    if (last?.equals(picture) || tries === MOST_TRIES) return picture;
    last = picture;
    await open.networkQuiet();
  }
}

async function showPage(open: Tab, visit: PageVisit): Promise<Buffer> {
  const { tab } = open;
  const { site, page, size, time } = visit;
  await tab.addInitScript(SEED_RANDOM);
  // The clock runs until it is paused, and cannot go back.
  await tab.clock.install({ time: time - 3_600_000 });
  await tab.clock.pauseAt(time);
  await tab.addInitScript(START_AT_ZERO);
  await tab.goto(`${site.replace(/\/+$/, "")}/${page.path.replace(/^\/+/, "")}`);
  await settle(open);
  await scrollThrough(open, size);

  const { steps = [] } = page;
  for (const [at, step] of steps.entries()) {
    await takeStep(open, step).catch((cause: unknown) => {
      // What is typed may be a password.
      const shown = JSON.stringify({ ...step, text: undefined });
      throw new Error(`Step ${at + 1}, ${shown}, failed: ${firstLine(cause)}`);
    });
  }
  // A click scrolls, and what is fixed to the window is drawn wherever that left it.
  await inPage(open, scrollScript(0));
  await inPage(open, LOAD_ALL);
  await (steps.length > 0 ? settle(open) : open.networkQuiet());
  return steadyPicture(open, visit);
}

/** Opens a page in a fresh profile, takes its steps, and takes a picture of all of it. */
export async function capturePage(browser: Browser, visit: PageVisit): Promise<PagePicture> {
  const { size, site, ignore, timeoutSeconds } = visit;
  const tab = await browser.newPage({
    viewport: size,
    hasTouch: size.width <= WIDEST_PHONE,
    locale: "en-US",
    timezoneId: "UTC",
    colorScheme: "light",
    reducedMotion: "reduce",
    serviceWorkers: "block",
    ignoreHTTPSErrors: true,
  });
  tab.setDefaultTimeout(timeoutSeconds * 1000);
  const watch = watchPage(tab, site, ignore);

  // A script that never ends would hold up calls that have no time limit of their own.
  let timer: NodeJS.Timeout | undefined;
  const tooLate = new Promise<never>((_, reject) => {
    const error = new Error(`The page was not ready within ${timeoutSeconds} s.`);
    timer = setTimeout(() => reject(error), timeoutSeconds * 1000);
  });

  try {
    const png = await Promise.race([showPage({ tab, ...watch }, visit), tooLate]);
    return { png, errors: [...watch.errors] };
  } catch (cause) {
    return { errors: [...watch.errors, firstLine(cause)] };
  } finally {
    clearTimeout(timer);
    await tab.close().catch(() => {});
  }
}
