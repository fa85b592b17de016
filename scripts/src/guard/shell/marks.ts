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

export const ANY_NAME = `${GLOB}*`;
export const ANY_DEPTH = `${GLOB}**`;

export const isUnresolved = (text: string): boolean => /[\ufdd0-\ufdd2]/.test(text);
export const isGlob = (text: string): boolean => text.includes(GLOB);
export const asGlob = (text: string): string => text.replace(/[*?]+/g, `${GLOB}$&`);
export const withoutGlobMarks = (text: string): string => text.replaceAll(GLOB, "");

/** For people, and for callers outside the guard. */
export const shown = (text: string): string => withoutGlobMarks(text).replace(/[\ufdd0-\ufdd2]/g, "…");

/** Keeps a command from bringing marks of its own. */
export const withoutMarks = (text: string): string => text.replace(/[\ufdd0-\ufdd3]/g, "\ufffd");
