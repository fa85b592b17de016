// Words are plain strings. What only a running shell could know stands in them as a Unicode non-character,
// which survives concatenation, variables and a second parse by `bash -c` or `eval`.

/** Text that cannot be known. */
export const UNKNOWN = "\ufdd0";
/** Names of the project's files, as `git diff --name-only` prints them. */
export const FILE_NAMES = "\ufdd1";
/** Text that came from the network. */
export const DOWNLOADED = "\ufdd2";
/** Stands before a wildcard that picks files, as opposed to a quoted one. */
export const GLOB = "\ufdd3";

export const GLOB_ANY_NAME = `${GLOB}*`;
export const GLOB_ANY_DEPTH = `${GLOB}**`;

// V8 compiles a regular expression anew in each hook process, so what every command passes through looks first.
export const isUnresolved = (text: string): boolean =>
  text.includes(UNKNOWN) || text.includes(FILE_NAMES) || text.includes(DOWNLOADED);
export const isGlob = (text: string): boolean => text.includes(GLOB);
export const asGlob = (text: string): string => text.replace(/[*?]+/g, `${GLOB}$&`);
export const withoutGlobMarks = (text: string): string => text.replaceAll(GLOB, "");

/** For people, and for callers outside the guard. */
export const shown = (text: string): string =>
  withoutGlobMarks(isUnresolved(text) ? text.replace(/[\ufdd0-\ufdd2]/g, "…") : text);

/** Keeps a command from bringing marks of its own. */
export const withoutMarks = (text: string): string =>
  isUnresolved(text) || isGlob(text) ? text.replace(/[\ufdd0-\ufdd3]/g, "\ufffd") : text;
