// Claude Code keeps a copy of the plugin for each version, with all its packages. A third of their
// size is files that no build reads.
import { lstatSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { GRAMMARS } from "./grammars.mjs";

const HOST_COPY = /[\\/]plugins[\\/]cache([\\/][^\\/]+){3}$/;
/** Types and their sources, source maps, Sass, and manuals other than licences. */
const UNREAD = /\.([cm]?ts|map|scss)$|^(?!licen[cs]e|notice).*\.md$/i;
/** The MCP library's web server, and the diff viewer's themes and ready-made bundles. */
const UNREAD_FOLDERS = ["hono/dist", "highlight.js/styles", "diff2html/bundles/js"];

/** @param {string} name */
function isUnread(name) {
  const grammar = /^tree-sitter-(.+)\.wasm$/.exec(name)?.[1];
  return grammar ? !GRAMMARS.includes(grammar) : UNREAD.test(name);
}

/** @param {string} folder */
function trim(folder) {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) trim(join(folder, entry.name));
    else if (isUnread(entry.name)) rmSync(join(folder, entry.name));
  }
}

/**
 * Leaves any other folder whole, since someone may develop there.
 * @param {string} pluginRoot
 */
export function trimHostCopy(pluginRoot) {
  const modules = join(pluginRoot, "node_modules");
  try {
    if (!HOST_COPY.test(pluginRoot) || !lstatSync(modules).isDirectory()) return;
    for (const folder of UNREAD_FOLDERS)
      rmSync(join(modules, folder), { recursive: true, force: true });
    trim(modules);
  } catch {
    // The build is done. What is left only takes room.
  }
}
