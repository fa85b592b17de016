interface Hint {
  pattern: RegExp;
  /** Every match contains one of these. A scan of many files looks for them before the pattern. */
  words: string[];
}

/** A pattern that is only a choice of plain words needs no list of them. */
function hint(pattern: RegExp, words?: string): Hint {
  return { pattern, words: words?.split(" ") ?? pattern.source.split("|") };
}

/**
 * For each secretlint rule, something that every match of it contains. Most text has none of them,
 * so secretlint need not be loaded. A Google service account's key is found by `privatekey`.
 */
export const SECRET_HINTS: Readonly<Record<string, Hint>> = {
  "1password": hint(/ops_ey/),
  anthropic: hint(/sk-ant-api/),
  aws: hint(
    /A(?:3T[A-Z\d]|KIA|GPA|IDA|ROA|IPA|NPA|NVA|SIA)[A-Z\d]{16}|(?:ECRET|ecret)_?(?:ACCESS|[Aa]ccess)/,
    "A3T AKIA AGPA AIDA AROA AIPA ANPA ANVA ASIA ECRET ecret",
  ),
  basicauth: hint(/:\/\/[\w-]{1,256}:[\w-]{1,256}@/, "://"),
  "database-connection-string": hint(/:\/\/[^:/\s]{1,100}:[^@/\s]{1,200}@/, "://"),
  databricks: hint(/dapi[A-Fa-f\d]{32}/, "dapi"),
  docker: hint(/dckr_pat_/),
  figma: hint(/figd_/),
  github: hint(/gh[pousr]_\w{36}|github_pat_/, "ghp_ gho_ ghu_ ghs_ ghr_ github_pat_"),
  gitlab: hint(/glpat-/),
  grafana: hint(/glc_|glsa_/),
  groq: hint(/gsk_/),
  "hashicorp-vault": hint(/hv[sbr]\.[\w-]{90}/, "hvs. hvb. hvr."),
  huggingface: hint(/hf_[a-zA-Z]{34}/, "hf_"),
  linear: hint(/lin_api_/),
  notion: hint(/ntn_\d/, "ntn_"),
  npm: hint(/npm_\w{36}|_authToken=|x-oauth-basic@/, "npm_ _authToken= x-oauth-basic@"),
  openai: hint(/T3BlbkFJ/),
  privatekey: hint(/PRIVATE KEY/),
  sendgrid: hint(/SG\.\w{1,128}\./, "SG."),
  shopify: hint(/shp(?:pa|ca|at|ss)_/, "shppa_ shpca_ shpat_ shpss_"),
  slack: hint(/xox[bpaor]-|xapp-|hooks\.slack\.com/, "xox xapp- hooks.slack.com"),
  vercel: hint(/vc[piark]_[A-Za-z\d]{20}/, "vcp_ vci_ vca_ vcr_ vck_"),
};

const ANY_HINT = new RegExp(
  Object.values(SECRET_HINTS)
    .map(({ pattern }) => pattern.source)
    .join("|"),
);

export function rulesThatMayMatch(text: string): string[] {
  if (!ANY_HINT.test(text)) return [];
  return Object.keys(SECRET_HINTS).filter((rule) => SECRET_HINTS[rule]?.pattern.test(text));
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
