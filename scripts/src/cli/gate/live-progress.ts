import { createLogUpdate } from "log-update";
import type { GateProgress } from "../../gate/run-checks.ts";
import { duration, MARKS } from "./gate-text.ts";

const FRAMES = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const FRAME_MS = 100;

export interface LiveProgress {
  show(progress: GateProgress): void;
  clear(): void;
}

/** One line for each check, redrawn in place until the run ends. */
export function liveProgress(terminal: NodeJS.WritableStream): LiveProgress {
  // Hiding the cursor would make log-update install signal handlers, which would compete with the
  // ones that end the checks.
  const update = createLogUpdate(terminal, { showCursor: true });
  const lines = new Map<string, () => string>();
  const draw = (): void => update([...lines.values()].map((line) => line()).join("\n"));
  const timer = setInterval(draw, FRAME_MS).unref();

  const running = (name: string, since: number) => (): string => {
    const elapsed = Date.now() - since;
    const frame = FRAMES[Math.floor(elapsed / FRAME_MS) % FRAMES.length];
    return `${frame} ${name}  ${duration(elapsed)}`;
  };

  return {
    show(progress) {
      if (progress.type === "planned") {
        for (const name of progress.names) lines.set(name, () => `· ${name}  waiting`);
      } else if (progress.type === "started") {
        lines.set(progress.name, running(progress.name, Date.now()));
      } else if (progress.type === "ended") {
        const { name, status, cached } = progress.result;
        lines.set(name, () => `${MARKS[status]} ${name}  ${cached ? "cached" : status}`);
      }

      draw();
    },
    clear() {
      clearInterval(timer);
      update.clear();
    },
  };
}
