import { compileScope } from "../scope/compile-scope.ts";
import { scopeMatcher } from "../scope/in-scope.ts";
import { commandsOf, statementsOf, type Task } from "./types.ts";

const redFirst = ({ accept }: Task): string[] =>
  accept.flatMap((criterion) => (criterion["red-first"] ? `${criterion.run} fails first` : []));

function isCovered(path: string, approved: readonly string[]): boolean {
  return approved.includes(path) || (!/[*?{]/.test(path) && scopeMatcher(compileScope(approved))(path));
}

/** What a revision asks for that the user has not approved. Empty where it may go on without them. */
export function unapprovedChanges(tasks: readonly Task[], approved: ReadonlyMap<string, Task>): string[] {
  return tasks.flatMap((task) => {
    const before = approved.get(task.id);
    const criteria = (of: Task | undefined): string[] =>
      of ? [...commandsOf(of), ...statementsOf(of), ...redFirst(of)] : [];
    const commands = before ? commandsOf(before) : [];
    return [
      ...task.paths.filter((path) => !isCovered(path, before?.paths ?? [])).map((path) => `may write ${path}`),
      ...commandsOf(task)
        .filter((command) => !commands.includes(command))
        .map((command) => `runs ${command}`),
      ...criteria(before)
        .filter((criterion) => !criteria(task).includes(criterion))
        .map((criterion) => `no longer has to meet: ${criterion}`),
      ...(task.declares ?? []).filter((kind) => !before?.declares?.includes(kind)).map((kind) => `declares ${kind}`),
      ...(task.git && !before?.git ? ["does git work"] : []),
    ].map((change) => `${task.id} ${change}`);
  });
}
