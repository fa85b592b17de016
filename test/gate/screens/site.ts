import { POLICY_FILE } from "../../../scripts/src/gate/policy/policy-file.ts";

export const screensPolicy = (screens: object, more: object = {}) => ({
  [POLICY_FILE]: JSON.stringify({ screens, ...more }),
});

/** One small size keeps a run short. */
export const SMALL_SITE = {
  folder: "site",
  pages: { home: "/" },
  sizes: { small: { width: 200, height: 100 } },
};

export const html = (body: string) =>
  `<!doctype html><meta name="viewport" content="width=device-width"><body style="margin:0">${body}`;

/** A bar across the page, so that its height is its share of a small picture. */
export const bar = (height: number, colour = "navy") =>
  html(`<div style="height:${height}px;background:${colour}"></div>`);
