import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join, posix } from "node:path";
import { unescape as unescapeUrl } from "node:querystring";
import { type MarkdownLine, parseMarkdownLines } from "../../text/parse-markdown.ts";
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
  line: MarkdownLine;
  /** The path from the project's root. */
  path?: string;
  /** A commit removed the path, so the text meant a real file and not an example. */
  removed?: boolean;
}

type Candidate = Pick<DeadReference, "kind" | "name" | "reason" | "path"> & {
  /** It may be no path at all, so it is reported only if the project once had it. */
  onlyIfRemoved?: boolean;
};

/** A longer line is embedded data. */
const LONGEST_PROSE = 5000;
const CODE_SPAN = /(`+)([^`]+)\1/g;
/** An inline link, a link definition, or the `@path` import of an instruction file. */
const LINK =
  /\]\((?:<([^>]+)>|((?:[^()\s]|\([^()\s]*\))+))(?:\s+["'][^)]*)?\)|^\[[^\]^]+\]:\s*(\S+)$|^@([\w./-]+\.\w+)$/g;
/** A relative path, which may end in `:line` or `:line-line`. */
const PATH = /^(?:\.\/)?((?:[\w.@-]+\/)*[\w.@-]+)\/?(?::\d+(?:[:-]\d+)?)?$/;
const HOME_PATH = /^(?:~|\/Users\/[\w.-]+|\/home\/[\w.-]+)\/[\w./-]+$/;
const PLACEHOLDER =
  /\b(?:foo|bar|baz|xxx|yyyy|your|my|example|name|path\/to)\b|\.\.\.|\b(?:My|Your)[A-Z]/i;
/** The sentence mentions a path without saying that it exists. */
const NOT_A_CLAIM =
  /\b(?:e\.g|for example|such as|creates?|removed|deleted|renamed|formerly|no longer|if (?:it )?(?:exists|present)|never|do not|don't)\b/i;

const exists = ({ root, byPath }: Project, path: string): boolean =>
  byPath.has(path) || existsSync(join(root, path));

function deadLink(project: Project, { folder }: ProjectFile, name: string): Candidate[] {
  const target = unescapeUrl(name.replace(/[#?].*/, ""));
  // URLs, absolute paths and templates cannot be checked. Nor can pages with no extension or with
  // `.html`, which a documentation site generates.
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

function deadPath(project: Project, { folder }: ProjectFile, name: string): Candidate[] {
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

  // Docs may give a module by its compiled name, or with no extension.
  const stem = path.replace(/\.js$/, "");
  if (["ts", "tsx", "js", "py"].some((ending) => endsSomePath(project, `${stem}.${ending}`))) {
    return [];
  }

  // `owner/repo` and `text/html` look like paths, but do not start with a folder of the project.
  const startsHere = path.includes("/") && exists(project, path.slice(0, path.indexOf("/")));
  return [{ kind: "path", name, path, reason, onlyIfRemoved: !startsHere }];
}

function mayRefer({ text, fenced }: MarkdownLine): boolean {
  return fenced ? RUNNER.test(text) : text.length <= LONGEST_PROSE && /[`[@]/.test(text);
}

function candidatesIn(
  project: Project,
  file: ProjectFile,
  { text, fenced }: MarkdownLine,
): Candidate[] {
  const commands = (shell: string): Candidate[] =>
    deadCommands(project, shell).map(({ command, ...rest }) => ({
      kind: "command",
      name: command,
      ...rest,
    }));

  // `make` is an English word too, and fences hold prose.
  if (fenced) return /^make \w+ \w+ \w/.test(text) ? [] : commands(text);

  const links = [...text.replace(CODE_SPAN, "code").matchAll(LINK)]
    .map((link) => link.slice(1).find(Boolean))
    .filter((link) => link !== undefined);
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

function firstOfEachName<Item extends { name: string }>(items: readonly Item[]): Item[] {
  return [...new Map(items.toReversed().map((item) => [item.name, item])).values()].reverse();
}

/** The links, paths and commands in Markdown files that lead nowhere, each once for a file. */
export async function findDeadReferences(
  project: Project,
  documents: readonly ProjectFile[],
): Promise<DeadReference[]> {
  const candidates = documents.flatMap((file) => {
    const found = parseMarkdownLines(file.text)
      .filter(mayRefer)
      .flatMap((line) =>
        candidatesIn(project, file, line).map((candidate) => ({ ...candidate, file, line })),
      );
    return firstOfEachName(found);
  });

  const paths = candidates.map(({ path }) => path).filter((path) => path !== undefined);
  const [ignored, removed] = await Promise.all([
    ignoredAmong(project, paths),
    paths.length > 0 ? removedPaths(project) : undefined,
  ]);

  const dead: DeadReference[] = [];
  for (const { onlyIfRemoved, ...reference } of candidates) {
    const { path, name } = reference;
    if (path !== undefined && ignored.has(path)) continue;

    if (path !== undefined && removed?.has(path)) dead.push({ ...reference, removed: true });
    else if (!onlyIfRemoved && !PLACEHOLDER.test(name)) dead.push(reference);
  }
  return dead;
}
