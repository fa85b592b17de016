// Makes the release's npm package in the current folder, and prints its name. Unlike `npm pack`
// alone, it names no dependencies: the build holds them all, so an install fetches nothing more.
import { execSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import launcher from "./dist.cjs";

const { pluginRoot } = launcher;
/**
 * @param {string} flags
 * @param {string} cwd
 * @returns {{filename: string, files: {path: string}[]}}
 */
const pack = (flags, cwd) =>
  JSON.parse(execSync(`npm pack --json ${flags}`, { cwd, encoding: "utf8" }))[0];

const staging = mkdtempSync(join(tmpdir(), "wavegate-pack-"));
try {
  // Even a dry run builds, through the `prepare` script.
  for (const { path } of pack("--dry-run", pluginRoot).files) {
    cpSync(join(pluginRoot, path), join(staging, path));
  }

  const manifest = JSON.parse(readFileSync(join(staging, "package.json"), "utf8"));
  const shipped = { ...manifest, dependencies: undefined, scripts: undefined };
  writeFileSync(join(staging, "package.json"), `${JSON.stringify(shipped, null, 2)}\n`);

  const { filename } = pack("", staging);
  cpSync(join(staging, filename), filename);
  process.stdout.write(`${filename}\n`);
} finally {
  rmSync(staging, { recursive: true, force: true });
}
