import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SESSION_TYPES } from "../../config/session-config.ts";
import { errorDocument } from "../../errors/as-wavegate-error.ts";
import { pluginPath } from "../../process/plugin.ts";
import { close } from "../../session/actions/close.ts";
import { go } from "../../session/actions/go.ts";
import { requireSession } from "../../session/journal/find-session.ts";
import { takeMark } from "../../session/quick/mark.ts";
import { SESSION_COMMAND_FILE } from "../../session/session-command.ts";
import type { Step } from "../../session/steps/step.ts";
import { readIfPresent } from "../../store/files.ts";
import { toPosixPath } from "../../text/slashes.ts";
import { showProgress } from "../carry/progress.ts";
import { beginQuickCommand } from "../carry/quick-turn.ts";
import { stepAfter, stepText } from "../carry/steps.ts";
import type { HookContext } from "../context.ts";
import { addContext, type HookOutput, type Payload, textOf } from "../payload.ts";
import { isFromUser } from "../speaker.ts";
import { readTurn } from "../turn.ts";

const SKILLS: Record<string, string[]> = {
  session: ["session-start", "session-plan"],
  go: ["wave-executor"],
  close: ["session-end"],
  workflow: ["wave-executor"],
};
const CLOSE_FLAGS = ["--no-push", "--pr", "--draft"];

/** The name of Wavegate's command that is being expanded. Others' commands may share a name. */
function ownCommand({ raw }: Payload, root: string): string | undefined {
  const name = textOf(raw.command_name);
  if (name.startsWith("wavegate:")) return name.slice("wavegate:".length);

  const project = name === "session" ? readIfPresent(join(root, SESSION_COMMAND_FILE)) : undefined;
  return project?.includes("wavegate:session-start") ? name : undefined;
}

function instructionsFor(skills: readonly string[]): string {
  const bodies = skills.map((name) =>
    readFileSync(pluginPath("skills", name, "SKILL.md"), "utf8")
      .replace(/^---[\s\S]*?\n---/, "")
      .replace(/\$\{CLAUDE_PLUGIN_ROOT\}/g, () => toPosixPath(pluginPath()))
      .trim(),
  );
  const names = skills.map((name) => `wavegate:${name}`).join(" and ");
  return [`Here is all of ${names}. Follow it, and make no Skill call for it.`, ...bodies].join(
    "\n\n",
  );
}

/** What the command does, unless the user's words leave the model something to decide first. */
function actionFor(
  name: string,
  typed: string,
  { cwd, conversation }: Payload,
): (() => Promise<Step>) | undefined {
  const words = typed.split(/\s+/).filter(Boolean);
  if (name === "session") {
    const named = SESSION_TYPES.find((type) => type === words[0]?.toLowerCase());
    const type = named ?? (words.length > 0 ? "feature" : undefined);
    return async () => {
      const { start } = await import("../../session/actions/start.ts");
      return start(cwd, { type, conversation });
    };
  }
  if (name === "workflow" && words[0]) {
    const [workflow] = words;
    const input = typed.slice(workflow.length).trim();
    return async () => {
      const { startWorkflow } = await import("../../workflow/start-workflow.ts");
      return (await startWorkflow(cwd, workflow, input, conversation)).step;
    };
  }
  if (name === "go" && words.length === 0) {
    return async () => (await go(requireSession(cwd, {}), conversation)).step;
  }
  if (name !== "close" || words.some((word) => !CLOSE_FLAGS.includes(word))) return undefined;

  const push = !words.includes("--no-push");
  const ready = words.includes("--pr") ? "ready" : null;
  const request = {
    message: null,
    push,
    pullRequest: words.includes("--draft") ? "draft" : ready,
  } as const;
  if (request.pullRequest && !push) return undefined;
  return async () =>
    (await close(requireSession(cwd, { orEnded: true }), request, conversation)).step;
}

async function onQuick(payload: Payload, root: string, typed: string): Promise<HookOutput> {
  try {
    await beginQuickCommand(payload, root, typed);
    return addContext(payload.event, "Wavegate is watching this change. Run none of its commands.");
  } catch (cause) {
    return addContext(payload.event, stepText(root, errorDocument(cause)));
  }
}

/**
 * Gives a slash command its instructions and the step that is due. The host cuts what one hook
 * says at 10,000 characters, so hooks.json calls this twice, once with `--instructions`.
 */
export async function onCommand(payload: Payload, context: HookContext): Promise<HookOutput> {
  const { raw, event, conversation, carries } = payload;
  const { root } = context;
  const name = carries ? ownCommand(payload, root) : undefined;
  if (name === undefined) return undefined;
  if (raw.wavegate_instructions) {
    const skills = Object.hasOwn(SKILLS, name) ? SKILLS[name] : undefined;
    return skills && addContext(event, instructionsFor(skills));
  }

  // A scheduled /close is no consent. The model has to run the command, and the user is asked.
  const isAutomatic = readTurn(root, conversation).automaticPrompt === raw.prompt_id;
  if (isAutomatic || !isFromUser(payload, context)) return undefined;

  const typed = textOf(raw.command_args).trim();
  if (name === "quick") return onQuick(payload, root, typed);

  const act = actionFor(name, typed, payload);
  if (!act) return undefined;

  takeMark(root, conversation);
  const due = await stepAfter(root, act);
  const progress = "session" in due ? showProgress({ root, id: due.session }) : {};
  return { ...progress, ...addContext(event, stepText(root, due)) };
}
