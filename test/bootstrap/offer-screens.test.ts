import { expect, test } from "vitest";
import { offerScreens } from "../../scripts/src/bootstrap/offer-screens.ts";
import { loadConfig } from "../../scripts/src/config/load-config.ts";
import { resolveGate } from "../../scripts/src/gate/resolve-gate.ts";
import { screensPolicy } from "../gate/screens/site.ts";
import { type Files, scratchDir } from "../support/scratch.ts";

function offered(files: Files) {
  const root = scratchDir(files);
  const [offer] = offerScreens({ root, checks: resolveGate(root, loadConfig(root)).checks });
  return offer && JSON.parse(offer.slice(offer.indexOf("{"), offer.lastIndexOf("}") + 1));
}

const scripts = (given: object) => ({ "package.json": JSON.stringify({ scripts: given }) });

test.each([
  [{ "site/index.html": "" }, { folder: "site" }],
  [{ ...scripts({ dev: "vite" }), "index.html": "" }, { start: "npm run dev -- --port {port}" }],
  [scripts({ start: "react-scripts start" }), { start: "npm run start" }],
])("screens are offered for %j, until the policy has them", (files, site) => {
  const screens = offered(files);
  expect(screens).toMatchObject(site);
  expect(offered({ ...files, ...screensPolicy(screens) })).toBeUndefined();
});

test("they are not offered where there is no page", () => {
  expect(offered(scripts({ dev: "vite build --watch", start: "vitest" }))).toBeUndefined();
});
