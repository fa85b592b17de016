import { compileScope } from "../scope/compile-scope.ts";
import { coversFolder, scopeMatcher } from "../scope/in-scope.ts";
import { commandsOf, gitWorkOf, statementsOf, type Task } from "./types.ts";

const redFirst = ({ accept }: Task): string[] =>
  accept.flatMap((criterion) => (criterion["red-first"] ? `${criterion.run} fails first` : []));

/** Whether all that a pattern holds was approved. A name with no file ending holds a whole folder. */
function isCovered(path: string, approved: readonly string[]): boolean {
  if (approved.includes(path)) return true;
  const scope = compileScope(approved);
  return compileScope([path]).rules.every(({ base, rest }) =>
    rest.length === 0 ? scopeMatcher(scope)(base) : coversFolder(scope, base),
  );
}

/** What a revision asks for that the user has not approved. Empty where it may go on without them. */
export function unapprovedChanges(
  tasks: readonly Task[],
  approved: ReadonlyMap<string, Task>,
): string[] {
  return tasks.flatMap((task) => {
    const before = approved.get(task.id);
    const criteria = (of: Task | undefined): string[] =>
      of ? [...commandsOf(of), ...statementsOf(of), ...redFirst(of)] : [];
    const commands = before ? commandsOf(before) : [];

    return [
      ...task.paths
        .filter((path) => !isCovered(path, before?.paths ?? []))
        .map((path) => `may write ${path}`),
      ...commandsOf(task)
        .filter((command) => !commands.includes(command))
        .map((command) => `runs ${command}`),
      ...criteria(before)
        .filter((criterion) => !criteria(task).includes(criterion))
        .map((criterion) => `no longer has to meet: ${criterion}`),
      ...(task.declares ?? [])
        .filter((kind) => !before?.declares?.includes(kind))
        .map((kind) => `declares ${kind}`),
      ...(task.git && (!before?.git || gitWorkOf(before) !== gitWorkOf(task))
        ? [`does git work: ${gitWorkOf(task)}`]
        : []),
    ].map((change) => `${task.id} ${change}`);
  });
}
