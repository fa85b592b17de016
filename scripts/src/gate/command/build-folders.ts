import { type ShellStep, toolName } from "./steps.ts";

const BUILD_TOOL = /^(cargo|mvn|gradle|dotnet|flutter|make|swift|mix|sbt|xcodebuild)w?$/;

/** Names for the build folders that a command writes to. Two checks that share one would lock or corrupt it. */
export function buildFolders(steps: readonly ShellStep[]): string[] {
  return steps.flatMap(({ program, cwd }) => {
    const tool = BUILD_TOOL.exec(toolName(program))?.[1];
    return tool ? `${tool} in ${cwd}` : [];
  });
}
