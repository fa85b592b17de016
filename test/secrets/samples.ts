/** Made-up secrets, put together at run time so that no scanner finds one in this repository. */
const filler = (length, alphabet = "aB3dE5gH7jK9mN1pQ") => alphabet.repeat(length).slice(0, length);
const pemLine = (edge) => `-----${edge} RSA ${"PRIVATE"} KEY-----`;

export const SECRETS = {
  "1password": `ops_${Buffer.from(JSON.stringify({ key: filler(120) })).toString("base64")}`,
  anthropic: `sk-ant-api03-${filler(93)}AA`,
  aws: `AKIA${filler(16, "Q7W3E5R2")}`,
  basicauth: `https://deploy:${filler(14)}@example.com`,
  "database-connection-string": `postgres://app:${filler(14)}@db.example.com/shop`,
  databricks: `dapi${filler(32, "a1b2c3")}`,
  docker: `dckr_pat_${filler(27)}`,
  figma: `figd_${filler(40)}`,
  github: `ghp_${filler(36)}`,
  gitlab: `glpat-${filler(20)}`,
  grafana: `glc_${filler(40)}`,
  groq: `gsk_${filler(52)}`,
  "hashicorp-vault": `hvs.${filler(95)}`,
  huggingface: `hf_${filler(34, "aBcDeF")}`,
  linear: `lin_api_${filler(40)}`,
  notion: `ntn_${filler(11, "123")}${filler(35)}`,
  npm: `npm_${filler(36)}`,
  openai: `sk-${filler(20)}T3BlbkFJ${filler(20)}`,
  privatekey: [pemLine("BEGIN"), `MI${filler(62)}`, filler(64), pemLine("END")].join("\n"),
  sendgrid: `SG.${filler(22)}.${filler(43)}`,
  shopify: `shpat_${filler(32)}`,
  slack: `xoxb-${filler(12, "123")}-${filler(24)}`,
  vercel: `vcp_${filler(24)}`,
};

export const AWS_SECRET_VALUE = filler(40);
