import { compileScope } from "../scope/compile-scope.ts";
import { scopeMatcher } from "../scope/in-scope.ts";
import { commandsOf, statementsOf, type Task } from "./types.ts";

function isCovered(path: string, approved: readonly string[]): boolean {
  return approved.includes(path) || (!/[*?{]/.test(path) && scopeMatcher(compileScope(approved))(path));
}

/** What a revision asks for that the user has not approved. Empty where it may go on without them. */
export function unapprovedChanges(tasks: readonly Task[], approved: ReadonlyMap<string, Task>): string[] {
  return tasks.flatMap((task) => {
    const before = approved.get(task.id);
    const criteria = (of: Task | undefined): string[] => (of ? [...commandsOf(of), ...statementsOf(of)] : []);
    const commands = before ? commandsOf(before) : [];
    return [
      ...task.paths.filter((path) => !isCovered(path, before?.paths ?? [])).map((path) => `may write ${path}`),
      ...commandsOf(task)
        .filter((command) => !commands.includes(command))
        .map((command) => `runs ${command}`),
      ...criteria(before)
        .filter((criterion) => !criteria(task).includes(criterion))
        .map((criterion) => `no longer has to meet: ${criterion}`),
      ...(task.git && !before?.git ? ["does git work"] : []),
    ].map((change) => `${task.id} ${change}`);
  });
}
