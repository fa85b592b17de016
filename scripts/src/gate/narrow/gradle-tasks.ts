import { projectFiles } from "../detect/project-files.ts";
import { testClasses } from "./test-classes.ts";

/** The subproject that holds a file, as `:a:b`, if the settings include it by that name. */
function projectOf(file: string, settings: string): string | undefined {
  const path = /^(.+?)\/src\//.exec(file)?.[1]?.replaceAll("/", ":");
  const included = [...settings.matchAll(/["']:?([^"'\n]+)["']/g)].map(([, name]) => name);
  const hasCustomLayout = /projectDir|includeBuild/.test(settings);

  return path && included.includes(path) && !hasCustomLayout ? `:${path}` : undefined;
}

/**
 * The arguments that run a task on these test files. Gradle fails in each project where a filter
 * matches nothing, so the task is named for each project that has one of the files.
 */
export function gradleTasks(
  task: string,
  files: readonly string[],
  cwd: string,
): string[] | undefined {
  const settings = task.includes(":")
    ? ""
    : projectFiles(cwd).text("settings.gradle", "settings.gradle.kts");

  const taskOf = (file: string): string => {
    const project = projectOf(file, settings);
    return project ? `${project}:${task}` : task;
  };

  const words: string[] = [];
  for (const name of new Set(files.map(taskOf))) {
    const own = files.filter((file) => taskOf(file) === name);
    const classes = testClasses(own, cwd);
    if (!classes) return undefined;
    words.push(name, ...classes.flatMap((testClass) => ["--tests", testClass]));
  }

  return words;
}
