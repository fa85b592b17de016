import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join, posix } from "node:path";
import { unescape as unescapeUrl } from "node:querystring";
import { type Line, markdownLines } from "../../config/markdown-lines.ts";
import { deadCommands, RUNNER } from "./dead-commands.ts";
import { ignoredAmong, removedPaths } from "./history.ts";
import type { Project } from "./open-project.ts";
import { endsSomePath } from "./path-endings.ts";
import type { ProjectFile } from "./project-file.ts";

export interface DeadReference {
  kind: "link" | "path" | "command";
  /** The link, path or command as it was written. */
  name: string;
  reason: string;
  file: ProjectFile;
  line: Line;
  /** The path from the project's root. */
  path?: string;
  /** The project once had it, so it is no example. */
  removed?: boolean;
}

type Suspect = Pick<DeadReference, "kind" | "name" | "reason" | "path"> & {
  onlyIfRemoved?: boolean;
};

/** A longer line is embedded data. */
const LONGEST_PROSE = 5000;
const CODE_SPAN = /(`+)([^`]+)\1/g;
const LINK =
  /\]\((?:<([^>]+)>|((?:[^()\s]|\([^()\s]*\))+))(?:\s+["'][^)]*)?\)|^\[[^\]^]+\]:\s*(\S+)$|^@([\w./-]+\.\w+)$/g;
const PATH = /^(?:\.\/)?((?:[\w.@-]+\/)*[\w.@-]+)\/?(?::\d+(?:[:-]\d+)?)?$/;
const HOME_PATH = /^(?:~|\/Users\/[\w.-]+|\/home\/[\w.-]+)\/[\w./-]+$/;
const PLACEHOLDER =
  /\b(?:foo|bar|baz|xxx|yyyy|your|my|example|name|path\/to)\b|\.\.\.|\b(?:My|Your)[A-Z]/i;
/** The sentence is about something that is not there, on purpose. */
const NOT_A_CLAIM =
  /\b(?:e\.g|for example|such as|creates?|removed|deleted|renamed|formerly|no longer|if (?:it )?(?:exists|present)|never|do not|don't)\b/i;

const exists = ({ root, byPath }: Project, path: string): boolean =>
  byPath.has(path) || existsSync(join(root, path));

function deadLink(project: Project, { folder }: ProjectFile, name: string): Suspect[] {
  const target = unescapeUrl(name.replace(/[#?].*/, ""));
  // A site serves pages without their extension, and from a root of its own.
  if (
    /^[a-z][\w+.-]*:|^[/~]|[{$<*]|^www\./i.test(target) ||
    !/\.[a-z]\w*$|\/$/i.test(target) ||
    target.endsWith(".html")
  ) {
    return [];
  }

  const path = posix.join(folder, target).replace(/\/$/, "");
  if (path.startsWith("..") || exists(project, path) || exists(project, `${path}.md`)) return [];
  return [{ kind: "link", name, path, reason: `${path} does not exist.` }];
}

function deadPath(project: Project, { folder }: ProjectFile, name: string): Suspect[] {
  const reason = `${name} does not exist.`;
  if (HOME_PATH.test(name)) {
    return existsSync(name.replace(/^~/, homedir())) ? [] : [{ kind: "path", name, reason }];
  }

  const path = PATH.exec(name)?.[1];
  if (!path || !/[./]/.test(name) || path.includes("..") || path.startsWith(".git/")) return [];
  if (
    exists(project, path) ||
    endsSomePath(project, path) ||
    exists(project, posix.join(folder, path))
  ) {
    return [];
  }

  const stem = path.replace(/\.js$/, "");
  if (["ts", "tsx", "js", "py"].some((ending) => endsSomePath(project, `${stem}.${ending}`))) {
    return [];
  }

  // `owner/repo` and `text/html` look the same as a path, but start with no folder of ours.
  const startsHere = path.includes("/") && exists(project, path.slice(0, path.indexOf("/")));
  return [{ kind: "path", name, path, reason, onlyIfRemoved: !startsHere }];
}

function mayRefer({ text, fenced }: Line): boolean {
  return fenced ? RUNNER.test(text) : text.length <= LONGEST_PROSE && /[`[@]/.test(text);
}

function suspectsIn(project: Project, file: ProjectFile, { text, fenced }: Line): Suspect[] {
  const commands = (shell: string): Suspect[] =>
    deadCommands(project, shell).map(({ command, ...rest }) => ({
      kind: "command",
      name: command,
      ...rest,
    }));

  // `make` is an English word too, and fences hold prose.
  if (fenced) return /^make \w+ \w+ \w/.test(text) ? [] : commands(text);

  const links = [...text.replace(CODE_SPAN, "code").matchAll(LINK)].flatMap(
    (link) => link.slice(1).find(Boolean) ?? [],
  );
  const prose = text.replace(/\[[^\]]*\]\([^)]*\)/g, "");
  const spans = NOT_A_CLAIM.test(prose.replace(CODE_SPAN, ""))
    ? []
    : [...prose.matchAll(CODE_SPAN)].map((span) => span[2]?.trim() ?? "");

  return [
    ...links.flatMap((link) => deadLink(project, file, link)),
    ...spans.flatMap((span) =>
      span.includes(" ") ? commands(span) : deadPath(project, file, span),
    ),
  ];
}

/** The links, paths and commands in markdown files that lead nowhere, each once a file. */
export async function findDeadReferences(
  project: Project,
  documents: readonly ProjectFile[],
): Promise<DeadReference[]> {
  const suspects = documents.flatMap((file) => {
    const found = markdownLines(file.text)
      .filter(mayRefer)
      .flatMap((line) =>
        suspectsIn(project, file, line).map((suspect) => ({ ...suspect, file, line })),
      );
    return [
      ...new Map(found.toReversed().map((suspect) => [suspect.name, suspect])).values(),
    ].reverse();
  });

  const paths = suspects.flatMap(({ path }) => path ?? []);
  const [ignored, removed] = await Promise.all([
    ignoredAmong(project, paths),
    paths.length > 0 ? removedPaths(project) : undefined,
  ]);

  return suspects.flatMap(({ onlyIfRemoved, ...suspect }) => {
    const { path, name } = suspect;
    if (path !== undefined && ignored.has(path)) return [];
    if (path !== undefined && removed?.has(path)) return { ...suspect, removed: true };
    return onlyIfRemoved || PLACEHOLDER.test(name) ? [] : suspect;
  });
}
