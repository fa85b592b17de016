import { isTestPath } from "../../source/test-files.ts";
import { isObject } from "../../store/json-values.ts";
import { compileScope } from "../compile-scope.ts";
import { coversFolder, scopeMatcher } from "../in-scope.ts";
import { couldOverlap } from "../overlap.ts";
import { alternativesOf } from "../pattern.ts";
import { hasWildcard } from "../shapes.ts";
import {
  type InputProblem,
  type JsonInput,
  patternProblems,
  refuseProblems,
} from "./read-input.ts";
import type { WaveScope } from "./wave-scope.schema.ts";

interface AgentScope {
  id: string;
  files: string[];
}

/**
 * A record whose id starts with this lists what another session is writing. It is checked for
 * collisions, but adds nothing to `allowedPaths`.
 */
const PEER_PREFIX = "peer-session-";

function pathListProblems(list: unknown, keys: InputProblem["keys"]): InputProblem[] {
  const isList = Array.isArray(list) && list.every((entry) => typeof entry === "string");
  return isList ? patternProblems(list, keys) : [{ keys, message: "must be an array of paths." }];
}

function parseAgentScopes(input: JsonInput): AgentScope[] {
  const { data } = input;
  const problems = Array.isArray(data)
    ? data.flatMap((agent: unknown, at) =>
        pathListProblems(isObject(agent) && agent.files, [at, "files"]),
      )
    : [{ keys: [], message: "must be an array of {id, files} records." }];

  refuseProblems(input, problems, 'It looks like this: [{"id":"api","files":["src/api/**"]}]');
  return (data as { id?: unknown; files: string[] }[]).map(({ id, files }, at) => ({
    id: `${id ?? `<unnamed#${at}>`}`,
    files,
  }));
}

/** An implementing wave may also write the tests of its JavaScript and TypeScript files. */
function withTestSiblings(paths: readonly string[], { role }: WaveScope): string[] {
  const all = new Set(paths);
  if (!/^impl/i.test(role)) return [...all];

  for (const path of paths.flatMap(alternativesOf)) {
    const [, name, extension] = /([^/]+)\.([cm]?[jt]sx?)$/.exec(path) ?? [];
    if (name && !isTestPath(path) && !hasWildcard(path)) {
      all.add(`tests/**/${name}*.test.${extension}`);
    }
  }
  return [...all];
}

/** The `allowedPaths` that a wave of these agents needs. */
export function allowedPathsFor(input: JsonInput, scope: WaveScope): string[] {
  const own = parseAgentScopes(input).filter(({ id }) => !id.startsWith(PEER_PREFIX));
  const paths = own.flatMap(({ files }) => files);
  return withTestSiblings(paths, scope);
}

/** Throws if two agents have the same id, or could write the same file. */
export function assertDisjoint(input: JsonInput): void {
  const agents = parseAgentScopes(input);
  const problems: InputProblem[] = [];

  for (const [at, { id, files }] of agents.entries()) {
    for (const other of agents.slice(0, at)) {
      if (other.id === id) {
        problems.push({ keys: [at], message: `duplicate agent id "${id}".` });
        continue;
      }

      const shared = files.filter((file) => couldOverlap([file], other.files));
      if (shared.length === 0) continue;

      const message = `wave scope collision: "${other.id}" may also write ${shared.join(", ")} of "${id}".`;
      problems.push({ keys: [at], message });
    }
  }

  refuseProblems(
    input,
    problems,
    "Give each file to one agent, or run these agents in different waves.",
  );
}

/**
 * The shortest path that a glob matches, and a very long one. A scope that allows both is taken to
 * allow the whole glob. Wildcards are filled with a private-use character, which no scope has.
 */
function samplePaths(glob: string): string[] {
  const letter = "\ue000";
  const parts = glob.split("/");
  const shortest = parts
    .filter((part, at) => part !== "**" || at === parts.length - 1)
    .map((part) => part.replaceAll("*", "") || letter);
  const longest = parts.map((part) =>
    part === "**" ? `${letter}/`.repeat(63) + letter : part.replace(/\*+/g, letter.repeat(255)),
  );

  return [shortest, longest].map((path) => path.join("/").replaceAll("?", letter));
}

/** Throws if one agent's paths are not all within the wave's `allowedPaths`. */
export function assertSubset(input: JsonInput, scope: WaveScope, withTests: boolean): void {
  refuseProblems(input, pathListProblems(input.data, []), 'It looks like this: ["src/api/**"]');

  const paths = input.data as string[];
  const allowed = compileScope(scope.allowedPaths);
  const isAllowed = scopeMatcher(allowed);
  const isCovered = (path: string): boolean =>
    samplePaths(path).every(isAllowed) || coversFolder(allowed, path);

  const problems = (withTests ? withTestSiblings(paths, scope) : paths)
    .filter((path) => !alternativesOf(path).every(isCovered))
    .map((path) => ({
      keys: paths.includes(path) ? [paths.indexOf(path)] : [],
      message: `${path} is not within allowedPaths.`,
    }));
  refuseProblems(input, problems, "Add these to allowedPaths, or take them from the agent.");
}
