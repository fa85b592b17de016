// The guard keeps expanded shell words as plain strings. A part that only a running shell could
// know is replaced by a "mark": a Unicode non-character, which survives concatenation, variables
// and a second parse by `bash -c` or `eval`.

/** Text that cannot be known. */
export const UNKNOWN = "\ufdd0";
/** Names of the project's files, as `git diff --name-only` prints them. */
export const FILE_NAMES = "\ufdd1";
/** Text that came from the network. */
export const DOWNLOADED = "\ufdd2";
/** Precedes a wildcard that the shell expands, to tell it from a quoted one. */
export const GLOB = "\ufdd3";

export const GLOB_ANY_NAME = `${GLOB}*`;
export const GLOB_ANY_DEPTH = `${GLOB}**`;

// V8 compiles each regular expression again in every hook process. So the functions that every
// command passes through check with `includes` first, and use one only if a mark is there.
export const isUnresolved = (text: string): boolean =>
  text.includes(UNKNOWN) || text.includes(FILE_NAMES) || text.includes(DOWNLOADED);
export const isGlob = (text: string): boolean => text.includes(GLOB);
export const asGlob = (text: string): string => text.replace(/[*?]+/g, `${GLOB}$&`);
export const withoutGlobMarks = (text: string): string => text.replaceAll(GLOB, "");

/** The text without its marks, for messages and for callers outside the guard. */
export const displayText = (text: string): string =>
  withoutGlobMarks(isUnresolved(text) ? text.replace(/[\ufdd0-\ufdd2]/g, "…") : text);

/** Replaces marks in the raw command, so that it cannot forge them. */
export const withoutMarks = (text: string): string =>
  isUnresolved(text) || isGlob(text) ? text.replace(/[\ufdd0-\ufdd3]/g, "\ufffd") : text;
