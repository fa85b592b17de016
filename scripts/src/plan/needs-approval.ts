import { compileScope } from "../scope/compile-scope.ts";
import { coversFolder, scopeMatcher } from "../scope/in-scope.ts";
import { commandsOf, gitWorkOf, statementsOf, type Task } from "./types.ts";

/** All that a task has to meet, each as text that can be compared and shown. */
function criteriaOf(task: Task): string[] {
  const redFirst = task.accept
    .filter((criterion) => criterion["red-first"])
    .map(({ run }) => `${run} fails first`);
  return [...commandsOf(task), ...statementsOf(task), ...redFirst];
}

/**
 * Whether the approved patterns cover everything that `path` matches. A name without an extension
 * stands for a whole folder.
 */
function isCovered(path: string, approved: readonly string[]): boolean {
  if (approved.includes(path)) return true;
  const scope = compileScope(approved);
  return compileScope([path]).rules.every(({ base, rest }) =>
    rest.length === 0 ? scopeMatcher(scope)(base) : coversFolder(scope, base),
  );
}

/** How a task asks for more than its approved version did. `before` is undefined for a new task. */
function changesTo(task: Task, before: Task | undefined): string[] {
  const approvedCommands = before ? commandsOf(before) : [];
  const approvedCriteria = before ? criteriaOf(before) : [];
  const criteria = criteriaOf(task);

  const newPaths = task.paths.filter((path) => !isCovered(path, before?.paths ?? []));
  const newCommands = commandsOf(task).filter((command) => !approvedCommands.includes(command));
  const droppedCriteria = approvedCriteria.filter((criterion) => !criteria.includes(criterion));
  const newDeclarations = (task.declares ?? []).filter((kind) => !before?.declares?.includes(kind));
  const hasNewGitWork = task.git && (!before?.git || gitWorkOf(before) !== gitWorkOf(task));

  return [
    ...newPaths.map((path) => `may write ${path}`),
    ...newCommands.map((command) => `runs ${command}`),
    ...droppedCriteria.map((criterion) => `no longer has to meet: ${criterion}`),
    ...newDeclarations.map((kind) => `declares ${kind}`),
    ...(hasNewGitWork ? [`does git work: ${gitWorkOf(task)}`] : []),
  ];
}

/**
 * What a revised plan asks for beyond what the user approved. Empty if it needs no new approval.
 */
export function unapprovedChanges(
  tasks: readonly Task[],
  approved: ReadonlyMap<string, Task>,
): string[] {
  return tasks.flatMap((task) =>
    changesTo(task, approved.get(task.id)).map((change) => `${task.id} ${change}`),
  );
}
