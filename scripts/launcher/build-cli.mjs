// Bundles scripts/src into dist/. Readers see the old build or the new one, never half of one.
import {
  chmodSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import codeCache from "./code-cache.cjs";
import launcher from "./dist.cjs";
import { copyGrammars } from "./grammars.mjs";
import { guardBundles } from "./guard-bundles.mjs";
import { keepOldChunks } from "./old-chunks.mjs";
import { trimHostCopy } from "./trim.mjs";
import { validatorPlugin } from "./validators.mjs";

const { pluginRoot, sourceStamp, inputsFile, STAMP_FILE, BUNDLED_COMMANDS } = launcher;
const source = join(pluginRoot, "scripts", "src");
const stamp = process.argv[2] ?? sourceStamp();
const staging = mkdtempSync(join(pluginRoot, "dist.new-"));
const commandNames = readdirSync(join(source, "cli", "commands")).map((file) =>
  basename(file, ".ts"),
);

/** @type {import("esbuild").BuildOptions} */
const shared = {
  absWorkingDir: pluginRoot,
  outdir: staging,
  bundle: true,
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  minifyWhitespace: true,
  minifySyntax: true,
  legalComments: "eof",
  logLevel: "error",
  plugins: [validatorPlugin],
};

/**
 * Escapes non-ASCII characters. esbuild leaves them in regular expressions, and a single one makes
 * V8 store the whole source with two bytes a character.
 * @param {string} file
 */
function escapeWideCharacters(file) {
  const escaped = readFileSync(file, "utf8").replace(
    /[\u0080-\uffff]/g,
    (wide) => `\\u${wide.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  writeFileSync(file, escaped);
}

/**
 * @param {string} command
 * @returns {import("esbuild").Plugin}
 */
const onlyCommand = (command) => ({
  name: "only-command",
  setup(build) {
    build.onLoad({ filter: /[\\/]cli[\\/]commands[\\/][^\\/]+$/ }, ({ path }) =>
      basename(path) === `${command}.ts` ? undefined : { contents: "" },
    );
  },
});

/**
 * A command once more as one CommonJS file, for run-bundle.cjs to run from V8's code cache.
 * @param {string} command
 */
async function buildBundle(command) {
  const { metafile } = await build({
    ...shared,
    entryPoints: { [command]: join(source, "cli", "main.ts") },
    format: "cjs",
    minifyIdentifiers: true,
    // Code from the cache has no module loader behind it, only `require`.
    supported: { "dynamic-import": false },
    outExtension: { ".js": ".cjs" },
    define: { COMMAND_NAMES: JSON.stringify([command]) },
    banner: { js: `//${stamp}\n(function(module,require){` },
    footer: { js: "})" },
    plugins: [validatorPlugin, onlyCommand(command)],
    metafile: true,
  });

  escapeWideCharacters(join(staging, `${command}.cjs`));
  const own = Object.keys(metafile.inputs).filter((file) => !/node_modules|[*<]/.test(file));
  const inputs = [
    ...own.map((file) => file.replace(/\?.*/, "")),
    "scripts/launcher",
    "package-lock.json",
  ];

  const record = JSON.stringify({ inputs, stamp: sourceStamp(inputs) });
  // If a source was edited during the build, recording its new time would mark this stale bundle as
  // fresh.
  if (sourceStamp() === stamp) writeFileSync(join(staging, inputsFile(command)), record);
}

const guards = guardBundles(source, shared);
process.env.WAVEGATE_PLUGIN_ROOT = pluginRoot;
// esbuild is a Go program that ends soon, and would spend a third of its time collecting garbage.
process.env.GOGC ??= "800";
try {
  await Promise.all([
    ...BUNDLED_COMMANDS.map(buildBundle),
    // Split, so that a command pays only for the libraries that it loads.
    build({
      ...shared,
      entryPoints: {
        cli: join(source, "cli", "main.ts"),
        hooks: join(source, "hooks", "main.ts"),
        "other-hosts": join(source, "editors", "other-hosts.ts"),
      },
      format: "esm",
      splitting: true,
      chunkNames: "chunks/[name]-[hash]",
      outExtension: { ".js": ".mjs" },
      define: { COMMAND_NAMES: JSON.stringify(commandNames) },
      banner: {
        js: 'import{createRequire as __requireFrom}from"node:module";const require=__requireFrom(import.meta.url);',
      },
    }),
    ...guards.map(({ options }) => build(options)),
    copyGrammars(staging),
  ]);

  for (const { name } of guards) escapeWideCharacters(join(staging, `${name}.cjs`));
  for (const { name } of guards) codeCache.writeCodeCache(staging, name);
  writeFileSync(join(staging, STAMP_FILE), stamp);
  chmodSync(staging, 0o755);

  const dist = join(pluginRoot, "dist");
  // Only the launcher passes a stamp. A build for `npm pack` must hold nothing old.
  if (process.argv[2]) keepOldChunks(dist, staging);
  if (existsSync(dist)) renameSync(dist, `${staging}-old`);
  renameSync(staging, dist);
} finally {
  for (const folder of [staging, `${staging}-old`]) {
    rmSync(folder, { recursive: true, force: true });
  }
}

trimHostCopy(pluginRoot);
