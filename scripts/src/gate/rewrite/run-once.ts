import { scriptCalledBy } from "../command/package-script.ts";
import { lineOf, scriptTexts } from "../command/purpose.ts";
import { reachOf, type ToolRun } from "../command/reach.ts";
import { editScripts } from "./edit-scripts.ts";

const REACT_SCRIPTS =
  /^(react-scripts|craco|react-app-rewired|rescripts) test\b(?!.*--watchAll=false)/;
const WATCH_OPTION = / --watch(All|-all)?(=true| true)?(?= |$)(?! false)/g;

/** For each way to watch: the calls that do, and the same call's text made to run once. */
const WATCHERS: [watches: RegExp, once: (text: string) => string][] = [
  [REACT_SCRIPTS, (text) => `${text.replace(WATCH_OPTION, "")} --watchAll=false`],
  [
    /^ng test\b(?!.*--(no-watch|watch[= ]false))/,
    (text) => `${text.replace(WATCH_OPTION, "")} --watch=false`,
  ],
  [
    /^karma start\b(?!.* --single-run)/,
    (text) => `${text.replace(/ --(no-single-run|auto-watch)/g, "")} --single-run`,
  ],
  [/^vitest (watch|dev)\b/, (text) => text.replace(/(vitest\S*) +(watch|dev)\b/, "$1 run")],
  [/^(vitest|_?mocha|ava|(vue-)?tsc) (.* )?-w( |$)/, (text) => text.replace(/ -w(?= |$)/, "")],
  [/^tsx watch\b/, (text) => text.replace(/ watch\b/, "")],
  [
    /^nodemon (.* )?(-x|--exec) /,
    (text) => text.replace(/^.*? (?:-x|--exec) +(?:"([^"]*)".*|'([^']*)'.*|(.*))$/, "$1$2$3"),
  ],
  [new RegExp(`^(?!nodemon).*${WATCH_OPTION.source}`), (text) => text.replace(WATCH_OPTION, "")],
];

const watcherOf = (call: ToolRun) => WATCHERS.find(([watches]) => watches.test(lineOf(call)));

/** Whether a call waits for changes and never ends. */
export const isWatching = (call: ToolRun): boolean => watcherOf(call) !== undefined;

/**
 * Create React App's runner, ejected or not, watches unless CI is set. That also reaches one that
 * is started where the command cannot be changed, as in a Makefile.
 */
export function runOnceVariables(calls: readonly ToolRun[]): Record<string, string> {
  const isEjected = (text: string): boolean =>
    /process\.env\.CI\b/.test(text) && /["']--watch/.test(text);
  const watches =
    calls.some((call) => REACT_SCRIPTS.test(lineOf(call))) || scriptTexts(calls).some(isEjected);
  return watches ? { CI: "true" } : {};
}

/** The command with every watcher in it, or in its package scripts, made to run once. */
export function runOnce(command: string, cwd: string): string {
  return editScripts(command, cwd, (step, text) => {
    if (scriptCalledBy(step)) return undefined;
    const [call, another] = reachOf(text, step.cwd).calls;
    const once = call && !another ? watcherOf(call)?.[1](text) : undefined;
    return once === text ? undefined : once;
  });
}
