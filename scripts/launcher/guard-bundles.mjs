// The per-tool-call hook as CommonJS files that run from V8's code cache. A call pays for every
// byte of the bundle that it loads, so each kind of call has its own.
import { readFileSync } from "node:fs";
import { join } from "node:path";

/** @typedef {{module: string, names: string[], bundle: string}} OnDemand Functions that another bundle exports. */

const MAIN = "hooks/pre-tool-use/main.ts";
/** @type {OnDemand} */
const SHELL = { module: "guard/judge-command.ts", names: ["judgeCommand"], bundle: "pre-tool-use" };
/** @type {OnDemand} */
const OBJECTIONS = {
  module: "hooks/pre-tool-use/objections.ts",
  names: ["objectionsIn", "noteScheduledPrompt", "claimPath"],
  bundle: "objections",
};

/** @type {OnDemand[]} */
const STAKES = [
  { module: "guard/stakes/weigh.ts", names: ["weighMatches"] },
  { module: "hooks/pre-tool-use/own-changes.ts", names: ["ownChangesOf"] },
  { module: "hooks/pre-tool-use/second-try.ts", names: ["afterUsersReply"] },
  { module: "hooks/pre-tool-use/settings-rules.ts", names: ["judgeSettingsWrite"] },
].map((functions) => ({ ...functions, bundle: "stakes" }));

const BUNDLES = [
  { name: "pre-tool-use", entry: MAIN, onDemand: [OBJECTIONS, ...STAKES] },
  { name: "pre-tool-use-no-shell", entry: MAIN, onDemand: [OBJECTIONS, SHELL, ...STAKES] },
  { name: "objections", entry: OBJECTIONS.module, onDemand: [] },
  { name: "stakes", entry: "hooks/pre-tool-use/stakes.ts", onDemand: [] },
];

/**
 * Puts functions that load the other bundle in a module's place. Bundles share no state and no
 * classes.
 * @param {string} source
 * @param {OnDemand[]} onDemand
 * @returns {import("esbuild").Plugin}
 */
function loadOnDemand(source, onDemand) {
  return {
    name: "load-on-demand",
    setup(build) {
      build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const found = onDemand.find(({ module }) => join(source, module) === path);
        const forwards = found?.names.map(
          (name) =>
            `export const ${name} = (...args) => loadBundle("${found.bundle}").${name}(...args);`,
        );
        return forwards && { contents: forwards.join("\n") };
      });
    },
  };
}

/** Node's modules that take milliseconds to load, with the functions that the hook uses. */
const SLOW_BUILT_INS = { "node:crypto": ["createHash"], "node:child_process": ["spawnSync"] };

/**
 * Loads a slow module at the first call of one of its functions. Importing a function that is not
 * listed fails the build.
 * @type {import("esbuild").Plugin}
 */
const lazyBuiltIns = {
  name: "lazy-built-ins",
  setup(build) {
    for (const [id, names] of Object.entries(SLOW_BUILT_INS)) {
      const filter = new RegExp(`^${id}$`);
      build.onResolve({ filter }, ({ namespace }) =>
        namespace === "lazy" ? { external: true } : { path: id, namespace: "lazy" },
      );
      build.onLoad({ filter, namespace: "lazy" }, () => ({
        contents: names
          .map((name) => `export const ${name} = (...args) => require("${id}").${name}(...args);`)
          .join("\n"),
      }));
    }
  },
};

/**
 * V8 parses JSON faster than it builds an object literal.
 * @type {import("esbuild").Plugin}
 */
const jsonAsText = {
  name: "json-as-text",
  setup(build) {
    build.onLoad({ filter: /\.json$/ }, ({ path }) => {
      const compact = JSON.stringify(JSON.parse(readFileSync(path, "utf8")));
      return { contents: `export default JSON.parse(${JSON.stringify(compact)});`, loader: "js" };
    });
  },
};

/**
 * The esbuild options of each bundle, by its name.
 * @param {string} source
 * @param {import("esbuild").BuildOptions} shared
 * @returns {{name: string, options: import("esbuild").BuildOptions}[]}
 */
export function guardBundles(source, shared) {
  return BUNDLES.map(({ name, entry, onDemand }) => ({
    name,
    options: {
      ...shared,
      entryPoints: { [name]: join(source, entry) },
      format: "cjs",
      minifyIdentifiers: true,
      outExtension: { ".js": ".cjs" },
      banner: { js: "(function(module,require,loadBundle){" },
      footer: { js: "})" },
      plugins: [
        loadOnDemand(source, onDemand),
        lazyBuiltIns,
        jsonAsText,
        ...(shared.plugins ?? []),
      ],
    },
  }));
}
