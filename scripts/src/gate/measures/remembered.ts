import { join } from "node:path";
import { pluginVersion } from "../../process/plugin.ts";
import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { pathForCheck } from "../command/check-path.ts";
import { reachOf } from "../command/reach.ts";
import type { MeasureContext } from "../computed-check.ts";
import { installsIn } from "../receipts/installs.ts";
import { makeRoomForReceipts, receiptFile } from "../receipts/receipts.ts";
import { toolchainOf } from "../receipts/toolchain.ts";

const VERSION = 1;

/**
 * Keeps what took a run on a copy to find out. It holds while `key` does, along with the options,
 * the needed commands and their tools. Undefined is not kept.
 */
export async function remembered<T>(
  { root, plan, check, working, usesCache, signal }: MeasureContext<unknown>,
  key: unknown,
  find: () => Promise<T>,
): Promise<T> {
  if (!usesCache) return find();

  const needed = plan.checks.filter(({ name }) => check.needs.includes(name));
  const tools = needed.map(({ command, cwd: folder }) => {
    const cwd = join(root, folder);
    const toolchain = toolchainOf(reachOf(command ?? "", cwd), cwd, pathForCheck(root, cwd));
    return [toolchain, installsIn(working.repo, cwd).stamps];
  });
  const file = receiptFile(root, [key, check.computed, needed, tools, pluginVersion()]);
  const known = readRecord<{ found?: T }>(file, VERSION)?.found;
  if (known !== undefined) return known;

  const found = await find();
  if (found !== undefined && !signal?.aborted) {
    makeRoomForReceipts(root);
    writeRecord(file, VERSION, { found });
  }
  return found;
}
