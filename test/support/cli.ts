import { spawn } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cleanEnv } from "./env.ts";

export const PLUGIN_ROOT = join(fileURLToPath(import.meta.url), "..", "..", "..");

export interface RunOptions {
  cwd: string;
  env?: NodeJS.ProcessEnv;
  input?: string | Buffer;
}

/** Runs a program to its end. `json` parses its standard output. */
export async function runProgram(program: string, args: string[], { cwd, env, input }: RunOptions) {
  const child = spawn(program, args, { cwd, env: cleanEnv(env) });
  let stdout = "";
  let stderr = "";
  child.stdout.setEncoding("utf8").on("data", (text) => {
    stdout += text;
  });
  child.stderr.setEncoding("utf8").on("data", (text) => {
    stderr += text;
  });
  child.stdin.on("error", () => {}).end(input);

  const code = await new Promise<number | null>((resolve, reject) =>
    child.on("error", reject).on("close", resolve),
  );

  return {
    code,
    stdout,
    stderr,
    get json() {
      return JSON.parse(stdout);
    },
  };
}

/** Runs one of the plugin's scripts, such as `scripts/parse-config.mjs`. */
export function runScript(script: string, args: string[], options: RunOptions) {
  return runProgram(process.execPath, [join(PLUGIN_ROOT, script), ...args], options);
}

export function wavegate(args: string[], options: RunOptions) {
  return runScript("scripts/wavegate.mjs", args, options);
}
