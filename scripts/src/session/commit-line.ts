// The line `Commit: <subject>`, by which a model proposes a commit's subject in its last message.

const COMMIT_LINE = /^[\s*_`>-]*Commit(?: message)?[*_`]*:[\s*_`]*(.+?)[\s*_`]*$/im;

export const commitSubjectIn = (text: string): string | undefined => COMMIT_LINE.exec(text)?.[1];

export const withoutCommitLine = (text: string): string => text.replace(COMMIT_LINE, "").trim();
