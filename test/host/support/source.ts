import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PLUGIN_ROOT } from "../../support/cli.ts";
import { gitIn, makeRepo } from "../../support/repo.ts";

/**
 * The working tree's tracked and untracked files: what a clone would hold once all is committed.
 */
export function sourceFiles() {
  const paths = gitIn(
    PLUGIN_ROOT,
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  ).split("\0");
  const present = paths.filter((path) => path && existsSync(join(PLUGIN_ROOT, path)));

  return Object.fromEntries(present.map((path) => [path, readFileSync(join(PLUGIN_ROOT, path))]));
}

export function sourceRepo() {
  return makeRepo(sourceFiles());
}

let npmrc: string | undefined;

/**
 * An `.npmrc` for a scratch home: this machine's registry, and the cache that installing the suite
 * has warmed.
 */
export function machineNpmrc() {
  npmrc ??= `${execSync("npm config get registry cache", { encoding: "utf8" })}prefer-offline=true\naudit=false\nfund=false\n`;
  return npmrc;
}
