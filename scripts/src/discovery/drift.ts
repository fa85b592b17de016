import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { SessionConfig } from "../config/session-config.ts";
import type { Problem } from "../errors/wavegate-error.ts";
import { matchPaths } from "../scope/match-paths.ts";
import { parseMarkdownLines } from "../text/parse-markdown.ts";
import { openTracker } from "../tracker/open-tracker.ts";
import { type CheckFindings, type CloseCheck, closeCheck } from "../vault/close-check.ts";
import { configuredVault } from "../vault/locate-vault.ts";
import { confidenceOf } from "./probes/dead-references.ts";
import { openProject, type Project } from "./project/open-project.ts";
import type { ProjectFile } from "./project/project-file.ts";
import { findDeadReferences } from "./project/references.ts";

interface Statement {
  file: string;
  line: number;
  text: string;
  /** The line is under a heading about what is still to do. */
  upcoming: boolean;
}

const SESSION_NOTE = /\b50-sessions\/[\w./-]+\.md\b/g;
const UPCOMING =
  /what.s next|backlog|open (?:issues|items|work)|offene themen|to-?do|next steps|upcoming|roadmap/i;
/** A dead reference with a lower confidence than this is only a warning. */
const PROBLEM_CONFIDENCE = 60;

function statementsIn({ path, text: markdown }: ProjectFile): Statement[] {
  let upcoming = false;
  return parseMarkdownLines(markdown)
    .filter(({ fenced }) => !fenced)
    .map(({ number, text }) => {
      if (/^#{1,6} /.test(text)) upcoming = UPCOMING.test(text);
      return { file: path, line: number, text, upcoming };
    });
}

async function deadPaths(project: Project, documents: ProjectFile[]): Promise<CheckFindings> {
  const found = (await findDeadReferences(project, documents)).filter(
    ({ name }) => !name.includes("50-sessions/"),
  );

  const problems: Problem[] = [];
  const warnings: Problem[] = [];
  for (const reference of found) {
    const { file, line, reason } = reference;
    const list = confidenceOf(reference, true) >= PROBLEM_CONFIDENCE ? problems : warnings;
    list.push({ file: file.path, line: line.number, message: reason });
  }
  return { problems, warnings };
}

function wrongProjectCounts(vault: string, statements: Statement[]): Problem[] {
  const folder = join(vault, "01-projects");
  if (!existsSync(folder)) return [];

  const actual = readdirSync(folder, { withFileTypes: true }).filter(
    (entry) => entry.isDirectory() && !/^[._]/.test(entry.name),
  ).length;

  const problems: Problem[] = [];
  for (const { file, line, text } of statements) {
    if (!text.includes("01-projects")) continue;

    const stated = /(?<![\w-])(\d+) (?:registered|projects)\b/.exec(text)?.[1];
    if (stated && Number(stated) !== actual) {
      const message = `It says ${stated} projects, but 01-projects holds ${actual}.`;
      problems.push({ file, line, message });
    }
  }
  return problems;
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
): Promise<CheckFindings> {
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

  const mentionsInState = (state: string | undefined, says: string): Problem[] =>
    mentions
      .filter(({ number }) => states.get(number) === state)
      .map(({ number, ...place }) => ({ ...place, message: `Issue #${number} ${says}` }));

  return {
    problems: mentionsInState("closed", "is listed as upcoming, but it is closed."),
    warnings: mentionsInState(undefined, "could not be read."),
  };
}

function includedDocuments({ files }: Project, includePaths: readonly string[]): ProjectFile[] {
  // AGENTS.md is what other hosts call CLAUDE.md, so naming the one includes the other.
  const patterns = includePaths.flatMap((path) =>
    path === "CLAUDE.md" ? [path, "AGENTS.md"] : path,
  );
  // A bare file name means the file at the root, not every file of that name.
  const isIncluded = matchPaths(patterns.map((path) => (path.includes("/") ? path : `./${path}`)));
  return files.filter(({ path }) => isIncluded(path));
}

/** For `close`: what the instruction files say that is no longer true. It never throws. */
export function checkDrift(root: string, config: SessionConfig): Promise<CloseCheck> {
  const settings = config["drift-check"];
  return closeCheck(settings, async () => {
    const project = await openProject(root);
    const documents = includedDocuments(project, settings["include-paths"]);
    if (documents.length === 0) {
      return { warnings: [{ message: "No file matches include-paths, so nothing was checked." }] };
    }

    const statements = documents.flatMap(statementsIn);
    const vault = configuredVault(root, config) ?? root;

    const results: CheckFindings[] = [];
    if (settings["check-path-resolver"]) results.push(await deadPaths(project, documents));
    if (settings["check-project-count-sync"])
      results.push({ problems: wrongProjectCounts(vault, statements) });
    if (settings["check-session-file-existence"])
      results.push({ problems: missingSessionNotes(vault, statements) });
    if (settings["check-issue-reference-freshness"])
      results.push(await closedIssues(root, config, statements));

    return {
      problems: results.flatMap(({ problems = [] }) => problems),
      warnings: results.flatMap(({ warnings = [] }) => warnings),
    };
  });
}
