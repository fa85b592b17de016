// Tries a task's commands on the code as it was before the task, with its tests as they are now.
import { posix } from "node:path";
import type { AcceptanceResult } from "../../engine/events.ts";
import type { SessionState } from "../../engine/state.ts";
import { stepsOf, toolName } from "../../gate/command/steps.ts";
import { diffTrees, type TreeChange } from "../../git/diff.ts";
import { gitIfAny } from "../../git/git.ts";
import { overlayTree } from "../../git/trees.ts";
import { commandsOf, type Task, timeoutOf } from "../../plan/types.ts";
import { isTestPath } from "../../source/test-files.ts";
import { relativePosix } from "../../text/slashes.ts";
import { ignoredWork } from "../copy/ignored-work.ts";
import { type CopyRun, runOnCopy } from "../copy/run-on-copy.ts";
import type { Session } from "../journal/session-files.ts";

export interface TaskWork {
  task: Task;
  /** The working tree when the task began, and when it passed. */
  start: string;
  end: string;
  changed: readonly string[];
}

const TEST_SUPPORT =
  /(?:^|\/)(?:_*(?:fixtures?|mocks|snapshots)_*|testdata|test-?utils?)\/|(?:^|\/)(?:(?:vitest|jest)\.(?:config|setup)\.\w+|\.mocharc\.\w+|pytest\.ini|\.rspec)$/;
/** For a test file that is named like none. */
const DEFINES_TESTS =
  /^(?:async )?def test_|^class \w+\(.*TestCase\):|^RSpec\.describe |(?:from |require\()["'](?:node:test|vitest|@jest\/globals)["']/m;
const MAY_DEFINE_TESTS = /\.(?:py|rb|[cm]?[jt]sx?)$/;
const MOST_FILES_READ = 50;
const INTERPRETER =
  /^(?:(?:ba|z)?sh|node|tsx|ts-node|deno|bun|python[\d.]*|ruby|perl|php|pytest|mocha|npx|uv)$/;
const NAMED_LIKE_CHECK = /(?:^|[/._-])(?:check|verify|smoke|repro|accept|assert|prove)/i;

/** What says how tests are started, and which libraries they have. */
const MANIFEST =
  /(?:^|\/)(?:package\.json|Makefile|justfile|go\.(?:mod|sum)|Cargo\.(?:toml|lock)|Gemfile(?:\.lock)?|pom\.xml|build\.gradle(?:\.kts)?|pyproject\.toml|tox\.ini|CMakeLists\.txt)$/;
/** The command could not find what it was to run, which says nothing about the code. */
const NEVER_STARTED =
  /Missing script|Command "[^"]+" not found|No rule to make target [`'][\w-]+'\.|no required module provides package|missing go\.sum entry|^No test(?:s| files) found|No test files found|^Could not find '|ERROR: (?:file or directory )?not found|no tests ran in|\d+ deselected in|NO TESTS RAN|No tests found for given includes|no test target named|No tests (?:matching pattern|were executed)/m;

/** The files that the commands run as scripts. */
function scriptsRun(root: string, task: Task): string[] {
  return commandsOf(task)
    .flatMap((command) => stepsOf(command, root, { mayRun: true }))
    .flatMap(({ program, args, cwd }) =>
      [program, ...(INTERPRETER.test(toolName(program)) ? args : [])].map(({ value }) =>
        posix.join(relativePosix(root, cwd), value),
      ),
    );
}

/** The task's changes that are not its tests. */
async function codeChanges(
  root: string,
  { task, start, end, changed }: TaskWork,
): Promise<TreeChange[]> {
  const own = new Set(changed);
  const scripts = scriptsRun(root, task);
  const changes = (await diffTrees(root, start, end)).filter(
    ({ path }) => own.has(path) && !isTestPath(path) && !TEST_SUPPORT.test(path),
  );

  const code: TreeChange[] = [];
  for (const [at, change] of changes.entries()) {
    const { path, before, after } = change;
    const isNewScript = !before && scripts.includes(path);
    const isRead = after && (isNewScript || (at < MOST_FILES_READ && MAY_DEFINE_TESTS.test(path)));
    const text = (isRead && (await gitIfAny(root, ["cat-file", "blob", after.id]))) || "";
    const isCheck = isNewScript && (NAMED_LIKE_CHECK.test(path) || /\bassert/.test(text));
    if (!isCheck && !DEFINES_TESTS.test(text)) code.push(change);
  }
  return code;
}

const neverStarted = (run: CopyRun): boolean =>
  run.outcome === "failed" &&
  (run.ranNoTests || (!run.output.failed && NEVER_STARTED.test(run.tail)));

function levelOf(run: CopyRun): Pick<AcceptanceResult, "evidence" | "untried"> {
  const untried = (why: string) => ({ evidence: "held", untried: why }) as const;
  if (run.why) return untried(run.why);
  if (neverStarted(run)) return untried("Without the task's code it finds no test to run.");
  if (run.passed && run.usedBuildOutput)
    return untried("It runs on build output that it does not build.");
  return { evidence: run.passed ? "held" : "proved" };
}

/** Gives each of a task's passed results its level of evidence. */
export async function tryOnCodeBefore(
  session: Session,
  state: SessionState,
  work: TaskWork,
  results: readonly AcceptanceResult[],
): Promise<AcceptanceResult[]> {
  const { root } = session;
  const { task, start, end } = work;
  const [code, ignored] = await Promise.all([
    codeChanges(root, work),
    ignoredWork(root, state, [task]),
  ]);
  const without = ignored.filter((path) => !isTestPath(path));
  // The code before is then the code that has just passed.
  if (code.length + without.length === 0)
    return results.map((result) => ({ ...result, evidence: "held" }));

  const commands = results.map(({ run }) => ({
    command: run,
    timeoutSeconds: timeoutOf(task, run),
  }));
  // Only this task's code is taken out, so that a failure cannot be owed to another's.
  const runWithout = async (control: string, changes: TreeChange[]): Promise<CopyRun[]> => {
    const tree = await overlayTree(
      root,
      control,
      new Map(changes.map(({ path, before }) => [path, before])),
    );
    return runOnCopy(session, { tree, commands, without, control: { tree: control } });
  };

  let control = end;
  let runs = await runWithout(control, code);
  if (runs.some(({ outcome }) => outcome === "unknown")) {
    // The snapshot may have caught another agent in the middle of its work.
    const own = (await diffTrees(root, start, end)).filter(({ path }) =>
      work.changed.includes(path),
    );
    control = await overlayTree(root, start, new Map(own.map(({ path, after }) => [path, after])));
    const alone = await runWithout(control, code);
    runs = runs.map((run, at) => (run.outcome === "unknown" && alone[at]) || run);
  }
  if (runs.some(neverStarted)) {
    const withManifests = await runWithout(
      control,
      code.filter(({ path }) => !MANIFEST.test(path)),
    );
    runs = runs.map((run, at) => (neverStarted(run) && withManifests[at]) || run);
  }

  return results.map((result, at) => {
    const run = runs[at];
    // A command that fails by chance may have done so here too.
    return run && !result.flaky
      ? { ...result, ...levelOf(run) }
      : { ...result, evidence: "held", untried: "It is flaky." };
  });
}
