import {
  detectCargo,
  detectDart,
  detectDotnet,
  detectGo,
  detectGradle,
  detectMake,
  detectMaven,
  detectRuby,
} from "./build-tools.ts";
import { detectNode } from "./node.ts";
import { projectFiles, type Stack } from "./project-files.ts";
import { detectBarePython, detectPython } from "./python.ts";

// Make comes last, since it mostly wraps one of the others.
const DETECTORS = [
  detectNode,
  detectPython,
  detectCargo,
  detectGo,
  detectMaven,
  detectGradle,
  detectDotnet,
  detectRuby,
  detectDart,
  detectMake,
];

/** The stacks whose manifests lie in a folder, each with the commands that it offers, which may be none. */
export function detectStacks(folder: string): Stack[] {
  const files = projectFiles(folder);
  const stacks = DETECTORS.flatMap((detect) => detect(files) ?? []);
  return stacks.length > 0 ? stacks : [detectBarePython(files) ?? []].flat();
}

export const offersCommands = ({ commands }: Stack): boolean =>
  Object.values(commands).some(Boolean);
