import { existsSync } from "node:fs";
import { WavegateError } from "../errors/wavegate-error.ts";
import { openDir, type Session, viewFile } from "../session/journal/session-files.ts";
import { type SessionView, VIEW_VERSION } from "../session/journal/view.ts";
import { listIfPresent, readIfPresent } from "../store/files.ts";
import { refuseNewer } from "../store/json-lines.ts";
import { isObject, parseObject } from "../store/json-values.ts";

export class DamagedView extends WavegateError {
  readonly session: Session;

  constructor(session: Session) {
    super("damaged-view", `${viewFile(session)} is damaged.`, {
      hint: "Wavegate writes it again after this call, so try once more.",
    });
    this.session = session;
  }
}

function readView(session: Session): SessionView | undefined {
  const text = readIfPresent(viewFile(session));
  if (text === undefined) return undefined;

  const view = parseObject(text);
  refuseNewer(viewFile(session), view?.v, VIEW_VERSION);
  if (view?.id !== session.id || !Array.isArray(view.active) || !isObject(view.policy)) {
    throw new DamagedView(session);
  }

  return view as unknown as SessionView;
}

/**
 * The views of the open sessions, oldest first. An unreadable view throws, because skipping it
 * would leave that session's agents unchecked.
 */
export function readCheckedViews(root: string): SessionView[] {
  if (!existsSync(openDir(root))) return [];

  const ids = listIfPresent(openDir(root))
    .map((name) => /^([\w-]+)\.jsonl$/.exec(name)?.[1])
    .filter((id) => id !== undefined);
  return ids
    .sort()
    .map((id) => readView({ root, id }))
    .filter((view) => view !== undefined);
}
