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
import { detectCmake } from "./cmake.ts";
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
  detectCmake,
  detectMake,
];

/** The stacks that have a manifest in a folder. A stack may offer no commands. */
export function detectStacks(folder: string): Stack[] {
  const files = projectFiles(folder);
  const stacks = DETECTORS.map((detect) => detect(files)).filter((stack) => stack !== undefined);
  if (stacks.length > 0) return stacks;

  const barePython = detectBarePython(files);
  return barePython ? [barePython] : [];
}

export const offersCommands = ({ commands }: Stack): boolean =>
  Object.values(commands).some(Boolean);
