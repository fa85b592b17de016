// Tests that tell a credential from the other things that stand where one could: variables,
// placeholders, types, counts and prose.

/** A variable, a template, a format specifier or a mask: `$X`, `{x}`, `<x>`, `%s`, `[secret]`. */
const REFERENCE =
  /^(?:\$[\w{(]|[{<[(]|%[\w({]|#\{|process\.env\b|os\.environ\b|\W*$)|\$[{(]|\{\{|\.\.\.|\*{3}/;
const KEYWORD =
  /^(?:true|false|yes|no|on|off|null|nil|none|undefined|string|str|required|optional|redacted)$/i;
/** What documentation writes for a credential: `password`, `TOKEN`, `your-api-key`, `xxxx`. */
const SAMPLE =
  /^(?:your[_ -][a-z_ -]*|pass(?:word|wd)?|pwd|(?:access|api)?_?(?:token|key)|x{3,})$/i;
/** What lies between two strings of code, when a closing quote is taken for an opening one. */
const BETWEEN_STRINGS = /^(?: ?[+%] |\+.*\+$|[,)])/;
const VARIABLE_NAME = /^[A-Z]+(?:_[A-Z]+)+$/;
const FILE_PATH =
  /^(?:\.{1,2}\/|~\/|\/[a-z]+\/)|\.(?:pem|key|json|txt|env|ya?ml|[jt]sx?|py|[a-z]{1,4}:\d+(?::\d+)?)$/;
const PLACEHOLDERS = [REFERENCE, KEYWORD, SAMPLE, BETWEEN_STRINGS, VARIABLE_NAME, FILE_PATH];

/** Whether a value only stands for a credential, or says where one is kept. */
export const isPlaceholder = (value: string): boolean =>
  PLACEHOLDERS.some((pattern) => pattern.test(value));

/** A count, a duration, a version or a colour. A longer run of digits may be a PIN. */
export const isQuantity = (value: string): boolean =>
  /^(?:-?\d{1,5}(?:\.\d+)?[a-zA-Z%]{0,2}|[\^~v]?\d+\.\d+\.[\dx][\w.-]*|#[\da-fA-F]{6})$/.test(
    value,
  );

/** A word of prose, as in "Bearer authentication". */
export const isPlainWord = (value: string): boolean => /^[A-Za-z][a-z-]{1,19}$/.test(value);

/** Whether a value is one word of letters and digits, unlike prose and most names in code. */
export const mixesLettersAndDigits = (value: string): boolean =>
  value.length >= 6 && /\d/.test(value) && /[A-Za-z]/.test(value) && !/[ \t]/.test(value);

/** Whether a value looks generated: a long run that goes from digits to letters more than once. */
export function looksRandom(value: string): boolean {
  const runs = value.match(/[A-Za-z\d]{12,}/g) ?? [];
  return runs.some((run) => (run.match(/\d[A-Za-z]/g) ?? []).length >= 2);
}
