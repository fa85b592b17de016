/**
 * For each secretlint rule, something that every match of it contains. Most text has none of them,
 * so secretlint need not be loaded. A Google service account's key is found by `privatekey`.
 */
const SECRET_HINTS: Readonly<Record<string, RegExp>> = {
  "1password": /ops_ey/,
  anthropic: /sk-ant-api/,
  aws: /A(?:3T[A-Z\d]|KIA|GPA|IDA|ROA|IPA|NPA|NVA|SIA)[A-Z\d]{16}|(?:ECRET|ecret)_?(?:ACCESS|[Aa]ccess)/,
  basicauth: /:\/\/[\w-]{1,256}:[\w-]{1,256}@/,
  "database-connection-string": /:\/\/[^:/\s]{1,100}:[^@/\s]{1,200}@/,
  databricks: /dapi[A-Fa-f\d]{32}/,
  docker: /dckr_pat_/,
  figma: /figd_/,
  github: /gh[pousr]_\w{36}|github_pat_/,
  gitlab: /glpat-/,
  grafana: /glc_|glsa_/,
  groq: /gsk_/,
  "hashicorp-vault": /hv[sbr]\.[\w-]{90}/,
  huggingface: /hf_[a-zA-Z]{34}/,
  linear: /lin_api_/,
  notion: /ntn_\d/,
  npm: /npm_\w{36}|_authToken=|x-oauth-basic@/,
  openai: /T3BlbkFJ/,
  privatekey: /PRIVATE KEY/,
  sendgrid: /SG\.\w{1,128}\./,
  shopify: /shp(?:pa|ca|at|ss)_/,
  slack: /xox[bpaor]-|xapp-|hooks\.slack\.com/,
  vercel: /vc[piark]_[A-Za-z\d]{20}/,
};

const ANY_HINT = new RegExp(
  Object.values(SECRET_HINTS)
    .map(({ source }) => source)
    .join("|"),
);

export function rulesThatMayMatch(text: string): string[] {
  if (!ANY_HINT.test(text)) return [];
  return Object.keys(SECRET_HINTS).filter((rule) => SECRET_HINTS[rule]?.test(text));
}

/**
 * Whether a long word is a token, as far as the hints can tell without secretlint. A hint inside
 * an ordinary name, like the `xapp-` in `linuxapp-crash`, is not enough.
 */
export function isLikelyToken(word: string): boolean {
  const at = word.search(ANY_HINT);
  if (at < 0) return false;
  return (
    /[A-Za-z\d]{20}/.test(word) || (at === 0 && /[A-Z\d]/.test(word) && !/^secret/i.test(word))
  );
}
