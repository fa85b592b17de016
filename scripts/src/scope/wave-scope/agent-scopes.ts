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

/** A record of this name holds what another session is writing: it may collide, but grants nothing. */
const PEER_PREFIX = "peer-session-";

function pathListFaults(list: unknown, keys: InputProblem["keys"]): InputProblem[] {
  const isList = Array.isArray(list) && list.every((entry) => typeof entry === "string");
  return isList ? patternProblems(list, keys) : [{ keys, message: "must be an array of paths." }];
}

function parseAgentScopes(input: JsonInput): AgentScope[] {
  const { data } = input;
  const faults = Array.isArray(data)
    ? data.flatMap((agent: unknown, at) =>
        pathListFaults(isObject(agent) && agent.files, [at, "files"]),
      )
    : [{ keys: [], message: "must be an array of {id, files} records." }];

  refuseProblems(input, faults, 'It looks like this: [{"id":"api","files":["src/api/**"]}]');
  return (data as { id?: unknown; files: string[] }[]).map(({ id, files }, at) => ({
    id: `${id ?? `<unnamed#${at}>`}`,
    files,
  }));
}

/** An implementing wave may also write the tests of its JavaScript and TypeScript files. */
function withTestSiblings(paths: readonly string[], { role }: WaveScope): string[] {
  const siblings = paths.flatMap(alternativesOf).flatMap((path) => {
    const [, name, ending] = /([^/]+)\.([cm]?[jt]sx?)$/.exec(path) ?? [];
    return name && !isTestPath(path) && !hasWildcard(path)
      ? `tests/**/${name}*.test.${ending}`
      : [];
  });
  return [...new Set([...paths, ...(/^impl/i.test(role) ? siblings : [])])];
}

/** The `allowedPaths` that a wave of these agents needs. */
export function unionOf(input: JsonInput, scope: WaveScope): string[] {
  const own = parseAgentScopes(input).filter(({ id }) => !id.startsWith(PEER_PREFIX));
  return withTestSiblings(
    own.flatMap(({ files }) => files),
    scope,
  );
}

export function assertDisjoint(input: JsonInput): void {
  const agents = parseAgentScopes(input);
  const faults = agents.flatMap(({ id, files }, at) =>
    agents.slice(0, at).flatMap((other): InputProblem[] => {
      if (other.id === id) return [{ keys: [at], message: `duplicate agent id "${id}".` }];
      const shared = files.filter((file) => couldOverlap([file], other.files));
      const message = `wave scope collision: "${other.id}" may also write ${shared.join(", ")} of "${id}".`;
      return shared.length > 0 ? [{ keys: [at], message }] : [];
    }),
  );

  refuseProblems(
    input,
    faults,
    "Give each file to one agent, or run these agents in different waves.",
  );
}

/** The shortest and a very long path that a glob matches, spelt with a letter that no scope names. */
function extremesOf(glob: string): string[] {
  const letter = "\ue000";
  const parts = glob.split("/");
  const shortest = parts.flatMap((part, at) =>
    part === "**" && at < parts.length - 1 ? [] : part.replaceAll("*", "") || letter,
  );
  const longest = parts.map((part) =>
    part === "**" ? `${letter}/`.repeat(63) + letter : part.replace(/\*+/g, letter.repeat(255)),
  );

  return [shortest, longest].map((path) => path.join("/").replaceAll("?", letter));
}

export function assertSubset(input: JsonInput, scope: WaveScope, withTests: boolean): void {
  refuseProblems(input, pathListFaults(input.data, []), 'It looks like this: ["src/api/**"]');
  const paths = input.data as string[];
  const allowed = compileScope(scope.allowedPaths);
  const isAllowed = scopeMatcher(allowed);
  const isCovered = (path: string): boolean =>
    extremesOf(path).every(isAllowed) || coversFolder(allowed, path);
  const faults = (withTests ? withTestSiblings(paths, scope) : paths)
    .filter((path) => !alternativesOf(path).every(isCovered))
    .map((path) => ({
      keys: paths.includes(path) ? [paths.indexOf(path)] : [],
      message: `${path} is not within allowedPaths.`,
    }));
  refuseProblems(input, faults, "Add these to allowedPaths, or take them from the agent.");
}
