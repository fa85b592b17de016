import { existsSync } from "node:fs";
import { join } from "node:path";
import { POLICY_FILE } from "../gate/policy/policy-file.ts";
import { screensCheckOf } from "../gate/screens/screens-plan.ts";
import { readIfPresent } from "../store/files.ts";
import type { BootstrapProject } from "./types.ts";

/** Dev servers that take `--port`. */
const DEV_SERVER =
  /"(dev|start|serve)"\s*:\s*"(?:vite(?: dev| serve)?(?= -|")|(?:next|nuxt|nuxi|astro) dev|ng serve|vue-cli-service serve|webpack serve|docusaurus start)[^"&|;]*"/;
/** These read PORT. */
const READS_PORT = /"(dev|start)"\s*:\s*"(?:react-scripts|craco) start"/;
const SITE_FOLDERS = ["site", "public", "www", "docs", "dist", "."];

function siteIn(root: string): object | undefined {
  const manifest = readIfPresent(join(root, "package.json")) ?? "";
  const url = "http://localhost:{port}";
  const withFlag = DEV_SERVER.exec(manifest)?.[1];
  if (withFlag) return { start: `npm run ${withFlag} -- --port {port}`, url };
  const withVariable = READS_PORT.exec(manifest)?.[1];
  if (withVariable) return { start: `npm run ${withVariable}`, url };

  const folder = SITE_FOLDERS.find((name) => existsSync(join(root, name, "index.html")));
  return folder ? { folder } : undefined;
}

/** Only offered: it needs a browser, and baselines that the user has looked at. */
export function offerScreens(project: Pick<BootstrapProject, "root" | "checks">): string[] {
  const site = screensCheckOf(project) ? undefined : siteIn(project.root);
  if (!site) return [];

  const screens = JSON.stringify({ ...site, pages: { home: "/" } });
  return [
    `To have pages checked in a browser, add "screens": ${screens} to ${POLICY_FILE}, then run: wavegate screens accept`,
  ];
}
