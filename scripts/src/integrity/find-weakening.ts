import { posix } from "node:path";
import { addedLines } from "../gate/scan/added-lines.ts";
import {
  type ChangedText,
  listChangedFiles,
  readChangedFiles,
} from "../gate/scan/changed-files.ts";
import { gitFields } from "../git/git.ts";
import { maskKnownTokens } from "../secrets/mask-secrets.ts";
import { fileRoleOf } from "../source/file-roles.ts";
import { isParsable, loadGrammars } from "../source/syntax-tree.ts";
import { clip, oneLine } from "../text/phrases.ts";
import { deletedReasons, temporaryCode } from "./comments.ts";
import { isConfigFile, loosenedConfig } from "./config/compare-config.ts";
import { addedDeviations } from "./deviations.ts";
import { withDoubts } from "./doubts.ts";
import type { ChangedExpectation, IntegrityReport, Weakening } from "./kinds.ts";
import { type SourceChange, sourceOf } from "./source-file.ts";
import { addedSuppressions } from "./suppressions.ts";
import { addedCodeOf } from "./test-only/added-code.ts";
import { fittedBranches } from "./test-only/fitted-branches.ts";
import { tricksIn } from "./test-only/tricks.ts";
import { compareTests } from "./tests/compare-tests.ts";

const NOT_OWN_CODE = /(?:^|\/)(?:node_modules|vendor|fixtures|__fixtures__|testdata)\/|\.min\.js$/;

export interface WeakeningRequest {
  root: string;
  /** Git trees or commits. */
  from: string;
  to: string;
  /** The paths to judge. Other changed files are read only to follow what moved into them. */
  files: readonly string[];
}

/** Components are not parsed, but their comments may hold suppressions. */
const isCode = (path: string): boolean =>
  (isParsable(path) || /\.(?:vue|svelte|astro|pyi)$/.test(path)) && !NOT_OWN_CODE.test(path);

/**
 * The changed config files to compare. A config file that comes or goes together with its whole
 * package is left out, since there is nothing for it to be looser than.
 */
async function configsToCompare(
  { root, from, to }: WeakeningRequest,
  texts: ChangedText[],
): Promise<ChangedText[]> {
  const configs = texts.filter(
    ({ path, oldPath }) => [path, oldPath].some(isConfigFile) && !NOT_OWN_CODE.test(path),
  );
  if (configs.every(({ oldId, newId }) => oldId && newId)) return configs;

  const trees = await Promise.all(
    [from, to].map((tree) => gitFields(root, ["ls-tree", "-r", "-z", "--name-only", tree])),
  );

  return configs.filter(({ path, oldId, newId }) => {
    if (oldId && newId) return true;

    const folder = path.slice(0, -posix.basename(path).length);
    const holdsCode = (paths: string[]): boolean =>
      paths.some((file) => file.startsWith(folder) && isCode(file) && !isConfigFile(file));
    return trees.every(holdsCode);
  });
}

function sourceChange({ oldPath, path, before, after }: ChangedText): SourceChange {
  return {
    before: sourceOf(oldPath, isCode(oldPath) ? before : ""),
    after: sourceOf(path, isCode(path) ? after : ""),
  };
}

/** A stored snapshot is an expected value too. Its first changed line points the reviewer at it. */
function changedSnapshot({ path, before, after }: ChangedText): ChangedExpectation[] {
  if (!/\.(?:snap|golden)$/.test(path) || !before || !after) return [];

  const [oldLine] = addedLines(after, before);
  const [line] = addedLines(before, after);
  if (!oldLine || !line) return [];

  const textAt = (text: string, at: number): string =>
    clip(oneLine(text.split("\n")[at - 1] ?? ""), 300);
  return [{ file: path, line, before: textAt(before, oldLine), after: textAt(after, line) }];
}

/** What a change did to make the checks easier to pass, and what in it a reviewer should see. */
export async function findWeakening(request: WeakeningRequest): Promise<IntegrityReport> {
  const { root, from, to } = request;
  const named = new Set(request.files);
  const changed = await listChangedFiles(root, from, to);
  const judged = new Set(
    changed
      .filter(({ path, oldPath }) => named.has(path) || named.has(oldPath))
      .map(({ path }) => path),
  );

  const wanted = changed.filter(
    ({ path }) => judged.has(path) || isCode(path) || isConfigFile(path),
  );
  const texts: ChangedText[] = [];

  for await (const text of readChangedFiles(root, judged.size > 0 ? wanted : [])) {
    // Findings quote the code and end up in briefs and issues, so secrets are masked first.
    texts.push({
      ...text,
      before: await maskKnownTokens(text.before),
      after: await maskKnownTokens(text.after),
    });
  }

  await loadGrammars(texts.flatMap(({ path, oldPath }) => [path, oldPath]));
  const sources = texts
    .filter(({ path, oldPath }) => isCode(path) || isCode(oldPath))
    .map(sourceChange);
  const tests = compareTests(sources);
  const added = addedCodeOf(sources);
  const inSource = [
    addedSuppressions(sources),
    ...added.map(tricksIn),
    await fittedBranches(request, added, sources),
  ];
  const notes = [
    ...inSource.flatMap((found) => found.notes),
    ...deletedReasons(sources),
    ...sources.flatMap(temporaryCode),
  ];
  const findings = [
    ...tests.findings,
    ...inSource.flatMap((found) => found.findings),
    ...loosenedConfig(await configsToCompare(request, texts)),
  ];

  // Examples and benchmarks come and go with their tests, and are not held to the same rules.
  const isInSample = ({ file }: Weakening): boolean => fileRoleOf(file) === "sample";
  const isJudged = ({ file }: { file: string }): boolean => judged.has(file);
  // A skipped suite is found once for each of its tests, always with the same key.
  const byKey = new Map(findings.filter(isJudged).map((finding) => [finding.key, finding]));
  const changedExpectations = [...tests.changedExpectations, ...texts.flatMap(changedSnapshot)];

  return {
    findings: withDoubts(
      [...byKey.values()].filter((finding) => !isInSample(finding)),
      {
        paths: [...judged],
        texts,
        hasReplacements: tests.hasReplacements,
      },
    ),
    changedExpectations: changedExpectations.filter(isJudged),
    deviations: texts.flatMap(addedDeviations).filter(isJudged),
    notes: [...notes.filter(isJudged), ...[...byKey.values()].filter(isInSample)],
    testsLost: tests.testsLost,
  };
}
