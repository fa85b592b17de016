// An edit that lowers the guard or the enforcement acts at once, so it is the user's to approve.
import { findConfigAfter } from "../../config/find-config.ts";
import { keyReader } from "../../config/read-keys.ts";
import type { SessionConfig } from "../../config/session-config.ts";
import { contentAfter } from "../../guard/content-after.ts";
import type { CommandJudgement } from "../../guard/judgement.ts";
import { readTextOrEmpty } from "../../guard/on-disk.ts";
import { resolveTarget } from "../../scope/resolve-target.ts";
import { isObject, parseObject } from "../../store/json-values.ts";
import { ALLOW, type Ruling, ruleAgainst, type ToolCall } from "./call.ts";
import { textAfterTool } from "./edited-text.ts";
import { patchText } from "./tool-input.ts";

const KEYS = [
  "allow-destructive-ops",
  "enforcement",
  "enforcement-gates",
  "generated-paths",
] as const;
type Protections = Pick<SessionConfig, (typeof KEYS)[number]>;

const WEAKEST_FIRST = ["off", "warn", "strict"];
/** An edit whose result is unknown is suspect if it names a switch or one of their values. */
const NAMES_SWITCH =
  /destructive|enforce|-guard|generated.paths|hooks|wavegate@|\b(strict|warn|off|true|false)\b/i;

function configLowerings(before: Protections, after: Protections): string[] {
  const gatesBefore: Record<string, boolean | undefined> = before["enforcement-gates"] ?? {};
  const rank = ({ enforcement }: Protections): number => WEAKEST_FIRST.indexOf(enforcement);
  return [
    after["allow-destructive-ops"] &&
      !before["allow-destructive-ops"] &&
      "sets allow-destructive-ops",
    rank(after) < rank(before) && `lowers enforcement to ${after.enforcement}`,
    ...Object.entries(after["enforcement-gates"] ?? {}).map(
      ([name, isOn]) => isOn === false && gatesBefore[name] !== false && `switches ${name} off`,
    ),
    ...after["generated-paths"].map(
      (path) => !before["generated-paths"].includes(path) && `lets every task write ${path}`,
    ),
  ].filter((lowering) => lowering !== false);
}

/** Whether the host's settings keep Wavegate's hooks from running. */
function disablesHooks(text: string): boolean {
  const { disableAllHooks, enabledPlugins } = parseObject(text) ?? {};
  const plugins = Object.entries(isObject(enabledPlugins) ? enabledPlugins : {});
  return (
    disableAllHooks === true ||
    plugins.some(([name, isOn]) => /^wavegate@/.test(name) && isOn === false)
  );
}

function hostLowerings(file: string, text: string): string[] {
  const before = readTextOrEmpty(file);
  const isEnabled = (settings: string): boolean => /"wavegate@[^"]*"\s*:\s*true/.test(settings);
  const isLowered =
    (disablesHooks(text) && !disablesHooks(before)) || (isEnabled(before) && !isEnabled(text));
  return isLowered ? ["switches Wavegate's hooks off"] : [];
}

/**
 * Asks about a write to Session Config or to the host's settings that lowers a protection, or may.
 * `shell` is the command that makes the write, if it is no file tool's.
 */
export function judgeSettingsWrite(
  { root, payload }: ToolCall,
  file: string,
  shell?: CommandJudgement,
): Ruling {
  const isHosts = file.endsWith(".json");
  const isEdited = (other: string): boolean => resolveTarget(other) === resolveTarget(file);
  const lowerings = (text: string): string[] =>
    isHosts
      ? hostLowerings(file, text)
      : configLowerings(
          keyReader(root)([...KEYS]),
          keyReader(root, () => findConfigAfter(root, isEdited, text))([...KEYS]),
        );

  const text = shell ? undefined : textAfterTool(payload, file);
  const content = shell ? contentAfter(file, shell) : text === undefined ? "edited" : { text };
  const ask = (effect: string): Ruling =>
    ruleAgainst(
      "ask",
      "lower-guard",
      `This change to ${file} ${effect}. That is the user's to decide.`,
    );
  if (typeof content === "object") {
    const found = lowerings(content.text);
    return found.length > 0 ? ask(found.join(" and ")) : ALLOW;
  }

  // An edit need not name a line to delete it, which matters if the file's absence lowers anything.
  const words = shell
    ? String(payload.input.command)
    : patchText(payload.input).replace(/^ .*/gm, "");
  const mayLower =
    content === "unknown" ||
    NAMES_SWITCH.test(words) ||
    (shell && !isHosts && lowerings("").length > 0);
  return mayLower ? ask("cannot be read beforehand, and may lower the guard") : ALLOW;
}
