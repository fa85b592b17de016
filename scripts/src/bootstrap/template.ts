import { readFileSync } from "node:fs";
import { pluginPath } from "../process/plugin.ts";
import { decodeText } from "../text/decode.ts";
import type { FilePlan } from "./types.ts";

export function template(name: string): string {
  return decodeText(readFileSync(pluginPath("templates", "bootstrap", name))).text;
}

/** A new file that `--upgrade` may rewrite for as long as nobody has edited it. */
export function renewable(path: string, text: string, next?: string[]): FilePlan {
  return { kind: "new", path, text, renewable: true, next };
}
