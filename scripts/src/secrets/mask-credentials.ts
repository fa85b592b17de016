/** Hides the user, password and query of every URL in a text. A token may stand in any of them. */
export function maskCredentials(text: string): string {
  return text.replace(/(:\/\/)[^\s/]*@/g, "$1***@").replace(/(:\/\/[^\s?'"]*\?)[^\s'"]+/g, "$1***");
}
