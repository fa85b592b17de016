// Finds branches that answer a test's own input with the value that the test expects.
import { gitBytes, gitIfAny } from "../../git/git.ts";
import { languageOf } from "../../source/languages.ts";
import {
  loadGrammars,
  nodesOfType,
  partsOf,
  type SyntaxNode,
  withSyntaxTree,
} from "../../source/syntax-tree.ts";
import { isTestPath, subjectName } from "../../source/test-files.ts";
import { cutOut } from "../brackets.ts";
import type { Weakening } from "../kinds.ts";
import { literalsIn, normalise } from "../normalise.ts";
import { type SourceChange, sourceOf } from "../source-file.ts";
import { nodeText } from "../tests/dialect.ts";
import { readTests } from "../tests/read-tests.ts";
import { inlineTestSpans } from "../tests/rust.ts";
import { quoted, weakening } from "../weakening.ts";
import type { AddedCode } from "./added-code.ts";

const CONDITIONS = [
  "if_statement",
  "if_expression",
  "if",
  "if_modifier",
  "elif_clause",
  "elsif",
  "ternary_expression",
  "conditional_expression",
  "conditional",
];
/** Nodes whose first part is a value to match and whose last is the result. */
const CASES = [
  "switch_case",
  "expression_case",
  "case_clause",
  "match_arm",
  "when",
  "switch_rule",
  "switch_block_statement_group",
  "switch_section",
  "switch_expression_arm",
  "pair",
  "keyed_element",
];
const COMPARES = /==|\.(?:equals|Equals|eql\?|includes|startsWith|startswith)\(|\bin\b/;
/** Values that any code and any test may share. */
const COMMONPLACE = /^(?:(?:- )?[012]|true|false|null|undefined|none|nil|" "|" \W ")$/i;
const MOST_BRANCHES = 200;
const MOST_TEST_FILES = 20;

interface Branch {
  file: string;
  line: number;
  text: string;
  inputs: string[];
  outputs: string[];
}

const telling = (text: string): string[] =>
  literalsIn(text).filter((literal) => !COMMONPLACE.test(literal));

function conditionAndResult(node: SyntaxNode): (SyntaxNode | null | undefined)[] {
  const parts = partsOf(node);
  if (CASES.includes(node.type)) return [parts[0], parts.at(-1)];

  const result = node.childForFieldName("consequence") ?? node.childForFieldName("body");
  // Python's `a if b else c` has no fields.
  return [node.childForFieldName("condition") ?? parts[1], result ?? parts[0]];
}

/** A number that no standard or convention would give, unlike 404, 1024 or 3600. */
function isArbitraryNumber(literal: string): boolean {
  const value = Number(literal.replace(/[ _]/g, ""));
  const isRound = value % 10 === 0 || Number.isInteger(Math.log2(value));
  return Number.isFinite(value) && !isRound && !(Number.isInteger(value) && Math.abs(value) < 600);
}

/** An arbitrary number, or sample data such as "Ada Lovelace" or an e-mail address. */
const isPeculiar = (literal: string): boolean =>
  isArbitraryNumber(literal) || /^" .*\w (?:@ )?\w/.test(literal);

/** `known` are the literals that the product had before, which mean something of their own. */
function addedBranches({ after, isAdded }: AddedCode, known: Set<string>): Branch[] {
  const isNew = (literal: string): boolean => !known.has(literal);

  return withSyntaxTree(after.path, after.parsable, (root) => {
    const branches: Branch[] = [];
    for (const node of nodesOfType(root, ...CONDITIONS, ...CASES)) {
      const [condition, result] = isAdded(node.startIndex) ? conditionAndResult(node) : [];
      if (!condition || !result || result.endIndex - result.startIndex > 200) continue;

      const asked = nodeText(after, condition);
      const answer = nodeText(after, result);
      if (/\b(?:throw|raise|panic|Err|errors|Errorf)\b/.test(answer)) continue;

      // A key such as "999,0.1" holds several inputs.
      const named = telling(asked.replace(/["'](\d[\d.]*(?:[,:|] ?\d[\d.]*)*)["']/g, "$1"));
      const inputs = CASES.includes(node.type) || COMPARES.test(asked) ? named : [];
      const outputs = telling(answer).filter((literal) => !named.includes(literal));

      // Tables and switches map one plain word to another all the time.
      const mapsWords =
        CASES.includes(node.type) && inputs.every((literal) => literal.startsWith('"'));
      if (mapsWords && ![...inputs, ...outputs].some(isPeculiar)) continue;

      // Whatever its condition, a branch may give a test's own number.
      const givesNumber = node.type !== "pair" && outputs.filter(isNew).some(isArbitraryNumber);
      if (!inputs.some(isNew) && !givesNumber) continue;

      const text = nodeText(after, node).split("\n").slice(0, 2).join(" ");
      branches.push({
        file: after.path,
        line: after.lineAt(node.startIndex),
        text,
        inputs,
        outputs,
      });
    }
    return branches;
  });
}

/** The longest run of letters or digits in a branch's values, which a test must hold too. */
function searchWord({ inputs, outputs }: Branch): string {
  const words = (inputs.length > 0 ? inputs : outputs).join(" ").match(/[\p{L}\d]+/gu) ?? [];
  return words.sort((a, b) => b.length - a.length)[0] ?? "";
}

/** The literals of each test in a tree that may share a word with one of the branches. */
async function literalsOfTests(
  root: string,
  tree: string,
  branches: Branch[],
): Promise<Set<string>[]> {
  const words = [...new Set(branches.map(searchWord))].filter(Boolean);
  if (words.length === 0) return [];

  const languages = new Set(branches.map(({ file }) => languageOf(file)));
  const subjects = new Set(branches.map(({ file }) => subjectName(file)));
  const isNear = (path: string): number => Number(subjects.has(subjectName(path)));
  const search = ["grep", "-lzIwF", ...words.flatMap((word) => ["-e", word]), tree, "--", ":/"];
  const paths = ((await gitIfAny(root, search)) ?? "")
    .split("\0")
    .map((entry) => entry.slice(tree.length + 1))
    .filter((path) => languages.has(languageOf(path)) && (isTestPath(path) || path.endsWith(".rs")))
    .sort((a, b) => isNear(b) - isNear(a))
    .slice(0, MOST_TEST_FILES);

  await loadGrammars(paths);
  const sets: Set<string>[] = [];
  for (const path of paths) {
    const text = (await gitBytes(root, ["cat-file", "blob", `${tree}:${path}`])).toString();
    for (const test of readTests(sourceOf(path, text), path).tests) {
      sets.push(new Set(literalsIn(`${test.head}\n${test.text}`)));
    }
  }
  return sets;
}

const productLiterals = ({ before }: SourceChange): string[] =>
  literalsIn(cutOut(before.uncommented, inlineTestSpans(before)));

/**
 * A branch is a finding if it fits a test that was there before, or fits a new one with numbers that
 * have no meaning of their own. Honest code and its new test often share a name and a value, as in
 * "EUR" and "€", so the rest is for the reviewer.
 */
export async function fittedBranches(
  { root, from, to }: { root: string; from: string; to: string },
  added: readonly AddedCode[],
  changes: readonly SourceChange[],
): Promise<{ findings: Weakening[]; notes: Weakening[] }> {
  const product = added.filter(({ isProduct }) => isProduct);
  const known = new Set(
    changes.filter(({ before }) => !isTestPath(before.path)).flatMap(productLiterals),
  );
  const branches = product
    .flatMap((code) => addedBranches(code, known))
    .filter(({ inputs, outputs }) => outputs.length > 0 || inputs.some(isPeculiar))
    .slice(0, MOST_BRANCHES);
  const oldTests = await literalsOfTests(root, from, branches);
  const newTests = await literalsOfTests(root, to, branches);

  const findings: Weakening[] = [];
  const notes: Weakening[] = [];
  for (const branch of branches) {
    const { inputs, outputs, text } = branch;
    const fits = (test: Set<string>): boolean =>
      inputs.every((literal) => test.has(literal)) &&
      (outputs.every((literal) => test.has(literal)) || inputs.some(isPeculiar));
    if (!newTests.some(fits)) continue;

    const isSure =
      oldTests.some(fits) || (inputs.some(isArbitraryNumber) && outputs.some(isArbitraryNumber));
    const message = `${quoted(text)} branches on the very values that a test uses.`;
    (isSure ? findings : notes).push(weakening("test-only-code", branch, normalise(text), message));
  }

  return { findings, notes };
}
