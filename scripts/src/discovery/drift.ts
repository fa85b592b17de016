import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { markdownLines } from "../config/markdown-lines.ts";
import type { SessionConfig } from "../config/session-config.ts";
import type { Problem } from "../errors/wavegate-error.ts";
import { matchPaths } from "../scope/match-paths.ts";
import { openTracker } from "../tracker/open-tracker.ts";
import { type CloseCheck, closeCheck, type Observed } from "../vault/close-check.ts";
import { configuredVault } from "../vault/locate-vault.ts";
import { confidenceOf } from "./probes/dead-references.ts";
import { openProject, type Project } from "./project/open-project.ts";
import type { ProjectFile } from "./project/project-file.ts";
import { findDeadReferences } from "./project/references.ts";

interface Statement {
  file: string;
  line: number;
  text: string;
  /** It stands under a heading about what is still to do. */
  upcoming: boolean;
}

const SESSION_NOTE = /\b50-sessions\/[\w./-]+\.md\b/g;
const UPCOMING =
  /what.s next|backlog|open (?:issues|items|work)|offene themen|to-?do|next steps|upcoming|roadmap/i;
const SURE = 60;

function statementsIn({ path, text: markdown }: ProjectFile): Statement[] {
  let upcoming = false;
  return markdownLines(markdown)
    .filter(({ fenced }) => !fenced)
    .map(({ number, text }) => {
      if (/^#{1,6} /.test(text)) upcoming = UPCOMING.test(text);
      return { file: path, line: number, text, upcoming };
    });
}

async function deadPaths(project: Project, documents: ProjectFile[]): Promise<Observed> {
  const found = (await findDeadReferences(project, documents)).filter(
    ({ name }) => !name.includes("50-sessions/"),
  );

  const problems = (sure: boolean): Problem[] =>
    found
      .filter((reference) => confidenceOf(reference, true) >= SURE === sure)
      .map(({ file, line, reason }) => ({ file: file.path, line: line.number, message: reason }));
  return { problems: problems(true), warnings: problems(false) };
}

function wrongProjectCounts(vault: string, statements: Statement[]): Problem[] {
  const folder = join(vault, "01-projects");
  if (!existsSync(folder)) return [];

  const actual = readdirSync(folder, { withFileTypes: true }).filter(
    (entry) => entry.isDirectory() && !/^[._]/.test(entry.name),
  ).length;

  return statements.flatMap(({ file, line, text }) => {
    const stated = text.includes("01-projects")
      ? /(?<![\w-])(\d+) (?:registered|projects)\b/.exec(text)?.[1]
      : undefined;
    return stated && Number(stated) !== actual
      ? { file, line, message: `It says ${stated} projects, but 01-projects holds ${actual}.` }
      : [];
  });
}

function missingSessionNotes(vault: string, statements: Statement[]): Problem[] {
  return statements.flatMap(({ file, line, text }) =>
    (text.match(SESSION_NOTE) ?? [])
      .filter((note) => !note.includes("YYYY") && !existsSync(join(vault, note)))
      .map((note) => ({ file, line, message: `${note} does not exist.` })),
  );
}

async function closedIssues(
  root: string,
  config: SessionConfig,
  statements: Statement[],
): Promise<Observed> {
  const mentions = statements
    .filter(({ upcoming, text }) => upcoming && !/\[x\]|~~/i.test(text))
    .flatMap(({ file, line, text }) =>
      [...text.matchAll(/(?<![\w/&])#(\d+)\b/g)].map((match) => ({
        file,
        line,
        number: Number(match[1]),
      })),
    );
  if (mentions.length === 0) return {};

  const tracker = await openTracker(root, config);
  const numbers = [...new Set(mentions.map(({ number }) => number))];
  const states = new Map(
    await Promise.all(
      numbers.map(async (number) => [number, (await tracker.get(number))?.state] as const),
    ),
  );

  const whose = (state: string | undefined, says: string): Problem[] =>
    mentions
      .filter(({ number }) => states.get(number) === state)
      .map(({ number, ...place }) => ({ ...place, message: `Issue #${number} ${says}` }));

  return {
    problems: whose("closed", "is listed as upcoming, but it is closed."),
    warnings: whose(undefined, "could not be read."),
  };
}

/** For `close`: what the instruction files say that is no longer true. It never throws. */
export function checkDrift(root: string, config: SessionConfig): Promise<CloseCheck> {
  const settings = config["drift-check"];
  return closeCheck(settings, async () => {
    const project = await openProject(root);
    // The two names are one file under two hosts, and a bare name means the one at the root.
    const patterns = settings["include-paths"].flatMap((path) =>
      path === "CLAUDE.md" ? [path, "AGENTS.md"] : path,
    );
    const isIncluded = matchPaths(
      patterns.map((path) => (path.includes("/") ? path : `./${path}`)),
    );
    const documents = project.files.filter(({ path }) => isIncluded(path));
    if (documents.length === 0) {
      return { warnings: [{ message: "No file matches include-paths, so nothing was checked." }] };
    }

    const statements = documents.flatMap(statementsIn);
    const vault = configuredVault(root, config) ?? root;
    const parts: Observed[] = [
      settings["check-path-resolver"] ? await deadPaths(project, documents) : {},
      settings["check-project-count-sync"]
        ? { problems: wrongProjectCounts(vault, statements) }
        : {},
      settings["check-session-file-existence"]
        ? { problems: missingSessionNotes(vault, statements) }
        : {},
      settings["check-issue-reference-freshness"]
        ? await closedIssues(root, config, statements)
        : {},
    ];

    return {
      problems: parts.flatMap(({ problems = [] }) => problems),
      warnings: parts.flatMap(({ warnings = [] }) => warnings),
    };
  });
}
