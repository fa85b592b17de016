// Scripts that run in the page, to make it look the same on every visit.

/** A linear congruential generator, with the constants of Numerical Recipes. */
export const SEED_RANDOM = `{
  let seed = 1;
  Math.random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}`;

/** Playwright's clock stops a few milliseconds in, never the same, and frames are timed from that. */
export const START_AT_ZERO = `{
  const now = performance.now.bind(performance);
  const zero = now();
  performance.now = () => Math.round(now() - zero);
  const frame = () => 16 - (performance.now() % 16);
  globalThis.requestAnimationFrame = (draw) => setTimeout(() => draw(performance.now()), frame());
  globalThis.cancelAnimationFrame = (id) => clearTimeout(id);
}`;

/** Asks for what the browser would load only on scrolling. Layout is what makes it ask for fonts. */
export const LOAD_ALL = `{
  for (const lazy of document.querySelectorAll("[loading=lazy]")) lazy.loading = "eager";
  document.documentElement.getBoundingClientRect();
  undefined;
}`;

/** Playwright stops CSS animations. This stops the others, and waits for fonts and images. */
export const HOLD_STILL = `(async () => {
  for (const video of document.querySelectorAll("video")) {
    video.autoplay = false;
    video.pause();
    if (video.currentTime > 0) video.currentTime = 0;
  }
  for (const svg of document.querySelectorAll("svg")) {
    svg.pauseAnimations?.();
    svg.setCurrentTime?.(0);
  }
  await document.fonts.ready;
  const loaded = [...document.images].filter((image) => image.complete);
  await Promise.allSettled(loaded.map((image) => image.decode()));
})()`;

export const PAGE_HEIGHT = "document.documentElement.scrollHeight";

export const scrollScript = (top: number): string =>
  `scrollTo({ top: ${top}, behavior: "instant" })`;

/** Covers a rectangle of the page, in the colour that Playwright masks elements with. */
export const coverScript = (box: Record<"x" | "y" | "width" | "height", number>): string => `{
  const cover = document.documentElement.appendChild(document.createElement("div"));
  cover.style.cssText = "all: initial; position: absolute; z-index: 2147483647; background: #f0f;" +
    "left: ${box.x}px; top: ${box.y}px; width: ${box.width}px; height: ${box.height}px";
}`;
