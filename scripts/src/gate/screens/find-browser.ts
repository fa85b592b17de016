import { homedir } from "node:os";
import { join, win32 } from "node:path";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { findProgram } from "../../process/find-program.ts";

/** What Lighthouse, Karma, Puppeteer and CI images call the browser's path. */
const VARIABLES = [
  "CHROME_PATH",
  "CHROME_BIN",
  "CHROMIUM_PATH",
  "PLAYWRIGHT_CHROMIUM_EXECUTABLE_PATH",
  "PUPPETEER_EXECUTABLE_PATH",
];
const ON_PATH = ["google-chrome-stable", "google-chrome", "chromium", "chromium-browser", "chrome"];

/** Where installers put it, best first. Edge is Chromium, and is on every Windows. */
export function browserPlaces(platform: NodeJS.Platform, env: NodeJS.ProcessEnv): string[] {
  if (platform === "darwin") {
    return ["Google Chrome", "Chromium", "Microsoft Edge"].flatMap((name) =>
      ["/", homedir()].map((top) => join(top, `Applications/${name}.app/Contents/MacOS`, name)),
    );
  }
  if (platform !== "win32") return ["/opt/google/chrome/chrome", "/snap/bin/chromium"];

  const tops = [env.LOCALAPPDATA, env.PROGRAMFILES, env["PROGRAMFILES(X86)"]];
  return [
    "Google/Chrome/Application/chrome.exe",
    "Chromium/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
  ].flatMap((program) => tops.flatMap((top) => (top ? win32.join(top, program) : [])));
}

export function noBrowser(message: string): WavegateError {
  return new WavegateError("no-browser", message, {
    hint: "Install Chrome or Chromium, or give its path in CHROME_PATH.",
    exitCode: 2,
  });
}

/** A variable that names no program is an error, since another browser would draw differently. */
export function findBrowser(env = process.env): string {
  const variable = VARIABLES.find((name) => env[name]);
  const names = variable
    ? [`${env[variable]}`]
    : [...ON_PATH, ...browserPlaces(process.platform, env)];
  const found = names.map((name) => findProgram(name, process.cwd(), env.PATH)).find(Boolean);
  if (found) return found;

  throw noBrowser(
    variable
      ? `No browser was found: ${variable} names ${env[variable]}, which is not a program.`
      : "No browser was found: neither Chrome nor Chromium is installed.",
  );
}
