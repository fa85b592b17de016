import { STATE_DIR } from "../store/layout.ts";

/** Git's folder and Wavegate's state are in nobody's scope, however wide its patterns. */
export function isOffLimits(relativePath: string): boolean {
  const path = `/${relativePath.toLowerCase()}/`;
  return path.includes("/.git/") || path.startsWith(`/${STATE_DIR}/`);
}

/** Whether removing a folder would take Git's folder or Wavegate's state with it. */
export function holdsOffLimits(relativeFolder: string): boolean {
  return relativeFolder === "" || STATE_DIR.startsWith(`${relativeFolder.toLowerCase()}/`);
}
