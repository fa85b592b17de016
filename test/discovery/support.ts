import { execFileSync } from "node:child_process";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";
import { DEFAULT_CONFIG, type SessionConfig } from "../../scripts/src/config/session-config.ts";
import { runDiscovery } from "../../scripts/src/discovery/run-discovery.ts";
import { cleanEnv } from "../support/env.ts";
import type { Repo } from "../support/repo.ts";

/** Built from parts, so that this file holds no token. */
export const TOKEN = ["ghp", "Zq8rT3vLm5Xc1Bn7Kd2Hs9Wf4Jy6Pa0GeUiO"].join("_");

export const configWith = (values: Partial<SessionConfig> = {}): SessionConfig => ({
  ...DEFAULT_CONFIG,
  ...values,
});
export const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString();

/** A probe's findings as "rule file:line". A probe that did not run in full fails the test. */
export async function found(root: string, scope: string, values?: Partial<SessionConfig>) {
  const { findings, probes } = await runDiscovery(root, configWith(values), { scope });
  const unfinished = probes.find(({ status }) => status !== "ran");
  if (unfinished) throw new Error(JSON.stringify(unfinished));
  return findings
    .map(({ rule, file, line }) => `${rule} ${[file, line].filter(Boolean).join(":")}`.trim())
    .sort();
}

export function commitDaysAgo(repo: Repo, days: number) {
  repo.git("add", "--all");
  const env = cleanEnv({ GIT_COMMITTER_DATE: daysAgo(days), GIT_AUTHOR_DATE: daysAgo(days) });
  execFileSync("git", ["commit", "--quiet", "--allow-empty", "--message", "Change"], {
    cwd: repo.root,
    env,
  });
}

/** Starts a server on loopback for the calling test, and returns its address. */
export async function serve(listener: RequestListener) {
  const server = createServer(listener);
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export const issueFile = (title: string, state: string, updated: string, labels = "") =>
  `---\ntitle: ${title}\nstate: ${state}\nlabels: [${labels}]\ncreated: ${updated}\nupdated: ${updated}\n---\n`;

const LOGIC = "  if (n > 1) n -= 1;\n".repeat(25);
export const moduleWith = (head = "") =>
  `${head}export function run(n) {\n${LOGIC}  return n;\n}\n`;

/** A small project that no probe has anything to say about. */
export const CLEAN = {
  "package.json": JSON.stringify({
    name: "shop",
    engines: { node: ">=20" },
    scripts: { test: "node --test", lint: "eslint .", typecheck: "tsc" },
    dependencies: { ms: "2.1.3" },
  }),
  "tsconfig.json": '{ "compilerOptions": { "strict": true } }',
  "src/cart.ts": moduleWith('import ms from "ms";\nconst port = process.env.SHOP_PORT;\n'),
  "src/page.html": '<html lang="en"><img src="a.png" alt="A cart"></html>',
  "test/cart.test.ts":
    'import { run } from "../src/cart.ts";\ntest("runs", () => {\n  expect(run(1)).toBe(1);\n});\n',
  "README.md":
    "# Shop\n\n## Usage\n\nSet SHOP_PORT and run `npm test`. See [the cart](src/cart.ts).\n",
  "CLAUDE.md": "The cart is in `src/cart.ts`.\n\n## Session Config\n\nwaves: 4\n",
  ".gitignore": ".env\ndist/\nnode_modules/\n",
  ".github/workflows/ci.yml":
    "on: push\njobs:\n  check:\n    runs-on: ubuntu-latest\n    steps:\n      - uses: actions/checkout@v4\n      - run: npm run lint && npm test\n",
};
