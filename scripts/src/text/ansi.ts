// biome-ignore lint/suspicious/noControlCharactersInRegex: escape sequences are made of them
export const ANSI_ESCAPE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b\n]*(?:\x07|\x1b\\)|\([A-Z])/g;
