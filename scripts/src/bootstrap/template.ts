import { readFileSync } from "node:fs";
import { pluginPath } from "../process/plugin.ts";
import { decodeText } from "../text/decode.ts";
import type { Wish } from "./types.ts";

export function template(name: string): string {
  return decodeText(readFileSync(pluginPath("templates", "bootstrap", name))).text;
}

export function renewable(path: string, text: string, next?: string[]): Wish {
  return { kind: "new", path, text, renewable: true, next };
}
