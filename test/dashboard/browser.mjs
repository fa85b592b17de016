import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const onPath = (name) =>
  (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));

export const CHROMIUM = [
  process.env.CHROMIUM_PATH ?? "",
  ...["chromium", "chromium-browser", "google-chrome"].flatMap(onPath),
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "C:/Program Files/Google/Chrome/Application/chrome.exe",
].find((file) => existsSync(file));

export const NO_CHROMIUM = "No Chromium was found. Install it, or name it in CHROMIUM_PATH.";

/**
 * A browser that can reach nothing but the loopback address. Plain JavaScript, since the benchmark
 * uses it too.
 */
export async function launchBrowser() {
  if (!CHROMIUM) throw new Error(NO_CHROMIUM);

  const { chromium } = await import("playwright-core");
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ];

  return chromium.launch({ executablePath: CHROMIUM, args });
}
