import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { maskAll } from "../../scripts/src/dashboard/data/mask.ts";
import { maskCommand } from "../../scripts/src/secrets/mask-command.ts";
import { maskCredentials } from "../../scripts/src/secrets/mask-credentials.ts";
import { maskLog } from "../../scripts/src/secrets/mask-log.ts";
import {
  findSecrets,
  maskKnownTokens,
  maskSecrets,
} from "../../scripts/src/secrets/mask-secrets.ts";
import { gateRepo } from "../gate/gate-rig.ts";
import { scratchDir } from "../support/scratch.ts";
import { SECRETS } from "./samples.ts";

async function throughLog(text: string) {
  const file = join(scratchDir({ "check.log": text }), "check.log");
  await maskLog(file);
  expect(readFileSync(file)).toHaveLength(Buffer.byteLength(text));
  return readFileSync(file, "utf8");
}

const STRICT_MASKERS = {
  maskSecrets,
  maskLog: throughLog,
  maskCredentials,
  dashboard: async (text: string) => (await maskAll({ rows: [{ text }] })).rows[0].text,
};
const MASKERS = { ...STRICT_MASKERS, maskCommand };

const RANDOM = "q7W3e5R2t8Y4u1I6";
const base64url = (value: object) => Buffer.from(JSON.stringify(value)).toString("base64url");

/** Each form has a % where its secret goes. */
const FORMS = [
  "DB_PASSWORD=% ./run",
  "SMTP_PASS=%",
  "MYSQL_PWD=%",
  "export API_KEY='two %'",
  "GH_TOKEN=% git push",
  "connecting user=app password=% host=db",
  "Server=db;Uid=app;Pwd=%;",
  "Config(user=app, password=%, port=1)",
  "password: %",
  "password = %",
  "  POSTGRES_PASSWORD: %",
  'const apiKey = "%";',
  "'password' => '%',",
  '{"user":"app","access_token":"%"}',
  'curl -d "{\\"secret\\":\\"%\\"}" x',
  "{ password: \x1b[32m'%'\x1b[39m }",
  "\x1b[1mDB_PASSWORD\x1b[0m=\x1b[32m%\x1b[0m",
  '"A=1\\nDB_PASSWORD=%\\nB=2"',
  "Bearer %",
  "curl -H 'Authorization: Basic %' x",
  'curl -H "X-Api-Key: %" x',
  "curl -u me:% x",
  "https://me:p@%@example.com/x",
  "redis://:%@cache:6379",
  "GET /x?a=1&access_token=%&b=2",
  "mysql -u root -p% shop",
  "sshpass -p % ssh host",
  "docker login -u me -p %",
  "redis-cli -a % ping",
  "tool --client-secret %",
  "tool --token=%",
];

const HIDDEN: [text: string, secret: string][] = [
  ...FORMS.map((form): [string, string] => [form.replace("%", "hunter2"), "hunter2"]),
  ["DB_PASSWORD=x", "x"],
  ["Bearer x", "x"],
  ["mysql -px", "x"],
  ["mysql -psecret", "psecret"],
  ["password=supersecret", "super"],
  ["db.password=swordfish", "swordfish"],
  ["  password: swordfish", "swordfish"],
  ["Bearer swordfish", "swordfish"],
  ["DB_PASSWORD=voilà-ça", "ça"],
  [`STRIPE_KEY=${RANDOM}`, RANDOM],
  [`https://${RANDOM}@example.com/x`, RANDOM],
  [`https://example.com/x?sig=${RANDOM}`, RANDOM],
  [`got ${base64url({ alg: "HS256" })}.${base64url({ sub: "someone" })}.${RANDOM}`, RANDOM],
  [`remote: ${SECRETS.github}`, SECRETS.github],
  [`remote: ${SECRETS.gitlab}`, SECRETS.gitlab],
  [SECRETS.privatekey, SECRETS.privatekey.split("\n")[2]],
];

/** No masker touches these. */
const INNOCENT = [
  "# pass 3",
  "Unexpected token '<'",
  "tokens=1200",
  "auth.test.ts:12: expected 1",
  "git commit --author x",
  "mkdir -p src/auth",
  "--password-stdin",
];

/** Only the command masker, which errs on the side of masking, may touch these. */
const INNOCENT_IN_OUTPUT = [
  "pass: 12",
  "Unexpected token: }",
  "Unexpected token: abc123",
  'key: "name"',
  "<li key={id}>",
  "const token = await getToken()",
  "password: string",
  "secret: Uint8Array",
  "connect(password=password)",
  "password=password",
  "login(user=user, password=pw, token=self.token)",
  'type={hidden ? "password" : "text"}',
  'password: "Enter your password"',
  'credentials: "include"',
  '"registry-auth-token": "^5.0.2"',
  "PWD=/home/x",
  "TOKEN=$TOKEN",
  "PRIVATE_KEY=./keys/dev.pem",
  "MAX_TOKEN=4096",
  "the bearer of bad news",
  "Use Bearer authentication",
  "Authorization: Bearer <token>",
  "--password is required",
  'WWW-Authenticate: Bearer realm="api"',
  '"Authorization: Basic " + encode(user, "utf8")',
  "c.token=o??118,c.elements=m(r)",
  "docker run --name mysql -p3306:3306",
  "ssh://git@host/team/repo.git",
  "!\trefs/heads/fix-token:refs/heads/fix-token2\t[remote rejected]",
  "git push origin fix/linuxapp-crash-on-start",
  "AWS_SECRET_ACCESS_KEY is not set",
];

describe.each(Object.entries(MASKERS))("%s", (_, mask) => {
  test.each(HIDDEN)("hides the secret in %j, and keeps the lines", async (text, secret) => {
    const masked = await mask(`one\n${text}\ntwo`);
    expect(masked).not.toContain(secret);
    expect(masked).not.toContain("\ufffd");
    expect(masked.split("\n")).toHaveLength(text.split("\n").length + 2);
  });

  test.each(INNOCENT)("leaves %j alone", async (text) => {
    expect(await mask(text)).toBe(text);
  });
});

describe.each(Object.entries(STRICT_MASKERS))("%s", (_, mask) => {
  test.each(INNOCENT_IN_OUTPUT)("leaves %j alone", async (text) => {
    expect(await mask(text)).toBe(text);
  });
});

test("only the value is masked, and masking again changes nothing", async () => {
  const masked =
    'A_TOKEN=[secret] && x --password "[secret]" (Bearer [secret]), ?token=[secret]&a=1';
  expect(await maskSecrets(masked.replaceAll("[secret]", "hunter2"))).toBe(masked);
  expect(await maskSecrets(masked)).toBe(masked);
});

test("a credential known only by its position is no finding, and no known token", async () => {
  const text = 'DB_PASSWORD=hunter2\nexpect(config).toEqual({ password: "hunter2" })';
  expect(await findSecrets(text, "a.js")).toEqual([]);
  expect(await maskKnownTokens(text)).toBe(text);
});

test("a line of a log is judged whole, wherever the windows that it is read in end", async () => {
  const logOf = (secret: string) =>
    `DB_PASSWORD=${secret} password=password next_page_token=abc1234\n`.repeat(60_000);
  expect((await throughLog(logOf("hunter2"))) === logOf("*******")).toBe(true);
}, 30_000);

test.each(["token=", "key=$", "://", "://a:", "eyJ", "mysql ", "Bearer ", 'secret="\\', "--a-"])(
  "a megabyte of %j is masked without backtracking",
  async (piece) => {
    const text = piece.repeat(1_000_000 / piece.length);
    const started = performance.now();
    maskCredentials(text);
    expect(performance.now() - started).toBeLessThan(10_000);
  },
  30_000,
);

test("the gate masks each form in a check's command, diagnostics, tail and log", async () => {
  const secrets = FORMS.map((form) => form.replace("%", "hunter2"));
  const printed = [...secrets, "a.ts(1,1): error TS2322: Bearer hunter2", "# pass 3", "pass: 12"];
  const run = await gateRepo(
    { commands: { typecheck: "DB_PASSWORD=hunter2 cat output.txt; exit 1" } },
    { "output.txt": printed.join("\n") },
  ).gate();

  const [check] = run.checks;
  const log = readFileSync(check.log, "utf8");
  expect(JSON.stringify(run) + log).not.toContain("hunter2");
  expect(check).toMatchObject({
    status: "fail",
    command: "DB_PASSWORD=[secret] cat output.txt; exit 1",
    diagnostics: [{ file: "a.ts", message: expect.stringContaining("Bearer [secret]") }],
  });
  expect(check.tail).toContain("# pass 3\npass: 12");
  expect(log).toContain("mysql -u root -p******* shop");
});
