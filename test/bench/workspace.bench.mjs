import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { medians, printRatios } from "./measure.mjs";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const PACKAGES = Array.from({ length: 8 }, (_, at) => `p${at}`);
const UNIT = "one 1-second test";
/** Each test also says that it ran, so that a tool which skips too much is not taken for fast. */
const testOf = (name) => `sleep 1 && echo ${name} >> ../../../ran`;
/** p1 uses p0, and the others stand alone. */
const dependenciesOf = (name) => (name === "p1" ? ["p0"] : []);

const plain = (name) => ({ scripts: { test: testOf(name) } });
const TOOLS = {
  wavegate: { member: plain, command: ["node", pathOf("../../scripts/wavegate.mjs"), "gate"] },
  wireit: {
    member: (name) => ({
      scripts: { test: "wireit" },
      wireit: {
        test: {
          command: testOf(name),
          files: ["src/**"],
          output: [],
          dependencies: dependenciesOf(name).map((other) => `../${other}:test`),
        },
      },
    }),
    root: {
      scripts: { test: "wireit" },
      wireit: { test: { dependencies: PACKAGES.map((name) => `./packages/${name}:test`) } },
    },
    command: ["npm", "test"],
  },
  turbo: {
    member: plain,
    files: { "turbo.json": JSON.stringify({ tasks: { test: { dependsOn: ["^test"] } } }) },
    command: ["turbo", "run", "test"],
  },
};

async function makeWorkspace(folder, { member, root, files }) {
  const put = (path, text) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  };

  const manifest = { name: "shop", packageManager: "npm@10.0.0", workspaces: ["packages/*"] };
  put("package.json", JSON.stringify({ ...manifest, ...root }));
  put(".gitignore", "node_modules\n.turbo\n.wireit\n");
  for (const [path, text] of Object.entries(files ?? {})) put(path, text);
  for (const name of PACKAGES) {
    const dependencies = Object.fromEntries(dependenciesOf(name).map((other) => [other, "*"]));
    const own = { name, version: "1.0.0", dependencies, ...member(name) };
    put(`packages/${name}/package.json`, JSON.stringify(own));
    for (let at = 0; at < 25; at++) put(`packages/${name}/src/${at}.js`, `export default ${at};\n`);
  }

  const run = (program, ...args) => execFileSync(program, args, { cwd: folder, stdio: "pipe" });
  run("npm", "install", "--offline", "--no-audit");
  run("git", "init");
  // Git rehashes files that are as new as its index, which a repository in use seldom has.
  await sleep(1100);
  run("git", "add", "--all");
  run(
    "git",
    "-c",
    "user.name=Bench",
    "-c",
    "user.email=bench@example.com",
    "commit",
    "-qm",
    "First",
  );
  return put;
}

function runTool(cwd, [program, ...args], expected) {
  const trace = join(cwd, "..", "ran");
  writeFileSync(trace, "");
  const env = {
    PATH: [pathOf("node_modules/.bin"), process.env.PATH].join(delimiter),
    HOME: join(cwd, ".."),
    TURBO_TELEMETRY_DISABLED: "1",
    TURBO_NO_UPDATE_NOTIFIER: "1",
    npm_config_update_notifier: "false",
  };

  const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: "utf8" });
  const ran = readFileSync(trace, "utf8").split("\n").filter(Boolean).sort();
  if (status !== 0 || `${ran}` !== `${expected}`) {
    throw new Error(`${program} ran [${ran}], not [${expected}]: ${stdout}${stderr}`);
  }
}

export default async function workspaceBench() {
  const scratch = mkdtempSync(join(tmpdir(), "wavegate-bench-"));
  const cases = { [UNIT]: () => spawnSync("sleep 1", { shell: true }) };
  let edits = 0;

  try {
    for (const [name, tool] of Object.entries(TOOLS)) {
      const folder = join(scratch, name);
      const put = await makeWorkspace(folder, tool);
      const afterEdit = (member, expected) => () => {
        put(`packages/${member}/src/0.js`, `export default "${edits++}";\n`);
        runTool(folder, tool.command, expected);
      };

      runTool(folder, tool.command, PACKAGES);
      cases[`${name}, unchanged`] = () => runTool(folder, tool.command, []);
      cases[`${name}, one package changed`] = afterEdit("p7", ["p7"]);
      cases[`${name}, one changed that another uses`] = afterEdit("p0", ["p0", "p1"]);
    }
    printRatios(await medians(cases, 5), UNIT);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
