/**
 * What git exports to a hook or an alias to tie it to one repository. A child that inherits these
 * acts on that repository wherever it runs: a test's `git init` in a scratch folder would make the
 * user's repository bare, and its `git add` would replace what they are committing.
 */
const REPOSITORY_VARIABLES = [
  "GIT_ALTERNATE_OBJECT_DIRECTORIES",
  "GIT_COMMON_DIR",
  "GIT_CONFIG",
  "GIT_CONFIG_PARAMETERS",
  "GIT_DIR",
  "GIT_GRAFT_FILE",
  "GIT_IMPLICIT_WORK_TREE",
  "GIT_INDEX_FILE",
  "GIT_INTERNAL_SUPER_PREFIX",
  "GIT_NAMESPACE",
  "GIT_NO_REPLACE_OBJECTS",
  "GIT_OBJECT_DIRECTORY",
  "GIT_PREFIX",
  "GIT_QUARANTINE_PATH",
  "GIT_REPLACE_REF_BASE",
  "GIT_SHALLOW_FILE",
  "GIT_WORK_TREE",
];

/**
 * `git commit` also tells its hooks the commit's author, who would become the author of every
 * commit that a test makes. It names no committer, so where one is set, the user set the names.
 */
function authorVariables(env: NodeJS.ProcessEnv): string[] {
  if (!env.GIT_INDEX_FILE) return [];
  const names = env.GIT_COMMITTER_NAME ? [] : ["GIT_AUTHOR_NAME", "GIT_AUTHOR_EMAIL"];
  return ["GIT_AUTHOR_DATE", ...names];
}

/** The environment for a program that Wavegate starts, in which git goes by the folder it runs in. */
export function childEnvironment(added?: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const env = { ...process.env, ...added };
  // By value, since what a caller adds may be a copy of this process's environment.
  for (const name of [...REPOSITORY_VARIABLES, ...authorVariables(process.env)]) {
    if (env[name] === process.env[name]) delete env[name];
  }

  // Git itself always exports GIT_EXEC_PATH. Without it, these are a sandbox's settings for its proxy.
  const { SANDBOX_RUNTIME, GIT_EXEC_PATH, GIT_CONFIG_PARAMETERS } = process.env;
  if (SANDBOX_RUNTIME && !GIT_EXEC_PATH) env.GIT_CONFIG_PARAMETERS ??= GIT_CONFIG_PARAMETERS;
  return env;
}
