// Finds the dashboard's page, and has it built at its first use. No hook and no other command comes
// here.
const fs = require("node:fs");
const path = require("node:path");
const { cacheFolder, ensureDist, STAMP_FILE } = require("./dist.cjs");
const { isWritable, run } = require("./set-up.cjs");

/** @returns {{script: string, style: string}} */
function ensurePage() {
  // A new build of the CLI replaces dist/ whole, so a page that is found there is never stale.
  const dist = ensureDist();
  const stamp = fs.readFileSync(path.join(dist, STAMP_FILE), "utf8");
  const beside = path.join(dist, "page.json");
  const cached = path.join(cacheFolder(), `page-${stamp}.json`);
  const file = fs.existsSync(beside) || isWritable(dist) ? beside : cached;

  if (!fs.existsSync(file)) {
    // The folder that dist/ was built in has the sources and the dependencies.
    const home = path.dirname(dist);
    process.stderr.write("wavegate: building the dashboard (first use only)\n");
    run(
      "the build",
      process.execPath,
      [path.join(home, "scripts", "launcher", "build-page.mjs"), file],
      home,
    );
  }

  return JSON.parse(fs.readFileSync(file, "utf8"));
}

module.exports = { ensurePage };
