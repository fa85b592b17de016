import { readFileSync, statSync } from "node:fs";
import { describeShot, picturesOf, shotName } from "../../gate/screens/describe-shot.ts";
import type { Screenshot } from "../../gate/types.ts";
import type { ScreenView } from "../views.ts";
import { isStateFile } from "./excerpt.ts";

/** In bytes. Pictures travel inside the data, so that an export holds them too. */
const LARGEST_PICTURE = 8 * 1024 * 1024;

function dataUrlOf(root: string, file: string): string | null {
  if (!file.endsWith(".png") || !isStateFile(root, file)) return null;
  if (statSync(file).size > LARGEST_PICTURE) return null;
  return `data:image/png;base64,${readFileSync(file).toString("base64")}`;
}

export function screenViews(root: string, shots: readonly Screenshot[] = []): ScreenView[] {
  return shots.map((shot) => ({
    name: shotName(shot),
    outcome: describeShot(shot),
    isSame: shot.status === "same",
    pictures: picturesOf(shot.percent === 0 ? { ...shot, before: null, diff: null } : shot).map(
      ([label, file]) => ({ label, url: dataUrlOf(root, file) }),
    ),
  }));
}
