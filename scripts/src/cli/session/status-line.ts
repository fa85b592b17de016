import { messageOf } from "../../errors/causes.ts";
import { currentConversation, requireSession } from "../../session/journal/find-session.ts";
import type { Session } from "../../session/journal/session-files.ts";
import { readViews, viewOfConversation } from "../../session/journal/view.ts";
import { projectOf } from "../../session/worktree-files.ts";
import { USER_FILE_LIMIT } from "../../store/files.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { isObject, parseObject } from "../../store/json-values.ts";
import { findRepoRoot } from "../../store/layout.ts";
import { oneLine } from "../../text/phrases.ts";

/** A shell prompt or tmux may pass on a pipe that nobody writes to or closes. */
const INPUT_WAIT_MS = 150;

function readEditorInput(): Promise<JsonObject> {
  const { stdin } = process;
  if (stdin.isTTY) return Promise.resolve({});

  return new Promise((resolve) => {
    let text = "";

    const finish = (): void => {
      clearTimeout(timer);
      stdin.destroy();
      resolve(parseObject(text.trim()) ?? {});
    };

    // On a busy machine the timer can fire while input is waiting. `setImmediate` lets that input
    // be read first.
    const timer = setTimeout(() => setImmediate(finish), INPUT_WAIT_MS);
    stdin.setEncoding("utf8").on("end", finish).on("error", finish);
    stdin.on("data", (chunk: string) => {
      text += chunk;
      if (text.length > USER_FILE_LIMIT) finish();
    });
  });
}

/** The session of the editor's conversation, else the newest that is open in its folder. */
function sessionFor({ session_id, workspace, cwd }: JsonObject): Session | undefined {
  const { current_dir, project_dir } = isObject(workspace) ? workspace : ({} as JsonObject);
  const named = [current_dir, cwd, project_dir].filter((folder) => typeof folder === "string");
  const conversation = typeof session_id === "string" ? session_id : (currentConversation() ?? "");
  const folders = named.length > 0 ? named : [process.cwd()];
  const repos = folders.map((folder) => findRepoRoot(folder)).filter((root) => root !== undefined);

  for (const root of new Set(repos.map(projectOf))) {
    const views = readViews(root);
    const view = viewOfConversation(views, conversation) ?? views.at(-1);
    if (view) return { root, id: view.id };
  }

  return undefined;
}

/** Empty if there is no session. An error goes in the line, since the editor shows nothing else. */
export async function statusLine(id: string | undefined): Promise<string> {
  try {
    const session =
      id === undefined
        ? sessionFor(await readEditorInput())
        : requireSession(process.cwd(), { id });
    if (!session) return "";

    const [{ readStatus }, { renderStatusLine }] = await Promise.all([
      import("../../session/actions/status.ts"),
      import("./render-status.ts"),
    ]);
    return `${renderStatusLine(readStatus(session))}\n`;
  } catch (cause) {
    return `wavegate · ${oneLine(messageOf(cause))}\n`;
  }
}
