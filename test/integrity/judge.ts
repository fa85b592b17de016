import { loosenedConfig } from "../../scripts/src/integrity/config/compare-config.ts";
import { sourceOf } from "../../scripts/src/integrity/source-file.ts";
import { addedSuppressions } from "../../scripts/src/integrity/suppressions.ts";
import { compareTests } from "../../scripts/src/integrity/tests/compare-tests.ts";
import { loadGrammars } from "../../scripts/src/source/syntax-tree.ts";

await loadGrammars(["js", "ts", "py", "go", "rs", "java", "rb", "cs"].map((end) => `a.${end}`));

/** Judges two sets of files in-process, for tables of cases. */
export function judge(old, now) {
  const files = Object.keys({ ...old, ...now }).map((path) => {
    return {
      path,
      oldPath: path,
      oldId: old[path],
      newId: now[path],
      before: old[path] ?? "",
      after: now[path] ?? "",
    };
  });

  const sources = files.map(({ path, before, after }) => ({
    before: sourceOf(path, before),
    after: sourceOf(path, after),
  }));
  const tests = compareTests(sources);
  const suppressions = addedSuppressions(sources);
  const findings = [...tests.findings, ...suppressions.findings, ...loosenedConfig(files)];

  return {
    ...tests,
    findings,
    notes: suppressions.notes,
    kinds: [...new Set(findings.map(({ kind }) => kind))].join(" "),
  };
}

/** Judges one replacement in one file. */
export function judgeEdit(path, text, from, to) {
  const edited = text.replace(from, to);
  if (edited === text) throw new Error(`${from} is not in ${path}.`);
  return judge({ [path]: text }, { [path]: edited });
}
