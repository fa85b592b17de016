// Bundles the dashboard's page into one file that holds its script and its style.
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import launcher from "./dist.cjs";

const file = process.argv[2] ?? join(launcher.pluginRoot, "dist", "page.json");
const { outputFiles } = await build({
  absWorkingDir: launcher.pluginRoot,
  entryPoints: ["scripts/src/dashboard/page/main.tsx", "scripts/src/dashboard/page/style/main.css"],
  outdir: "unwritten",
  write: false,
  bundle: true,
  minify: true,
  target: "es2022",
  jsx: "automatic",
  jsxImportSource: "preact",
  legalComments: "eof",
  logLevel: "error",
});
/** @param {string} ending */
const output = (ending) => outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? "";
// Inside a script element, `<!--` changes how the browser looks for its end. esbuild escapes only
// `</script`.
const script = output(".js").replaceAll("<!--", "\\x3C!--");

mkdirSync(dirname(file), { recursive: true });
writeFileSync(`${file}.${process.pid}.tmp`, JSON.stringify({ script, style: output(".css") }));
renameSync(`${file}.${process.pid}.tmp`, file);
