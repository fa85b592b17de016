import { readFileSync } from "node:fs";
import { join } from "node:path";
import { rules } from "@secretlint/secretlint-rule-preset-recommend";
import { expect, test } from "vitest";
import { maskLog } from "../../scripts/src/secrets/mask-log.ts";
import { findSecrets, maskSecrets } from "../../scripts/src/secrets/mask-secrets.ts";
import { scratchDir } from "../support/scratch.ts";
import { AWS_SECRET_VALUE, SECRETS } from "./samples.ts";

test("every rule of secretlint's preset has a sample, so that an upgrade cannot add one unnoticed", () => {
  const names = rules.map(({ meta }) => meta.id.replace("@secretlint/secretlint-rule-", ""));
  expect(names.sort()).toEqual([...Object.keys(SECRETS), "gcp", "filter-comments"].sort());
});

test.each(Object.entries(SECRETS))(
  "a secret of the rule %s is found and masked",
  async (rule, secret) => {
    const text = `first\nkey: ${secret} \nlast`;
    expect(await findSecrets(text, "a.txt")).toMatchObject([{ line: 2, rule }]);
    expect(await maskSecrets(text)).toBe(`first\nkey: ${secret.replace(/.+/g, "[secret]")} \nlast`);
  },
);

test.each(["AWS_SECRET_ACCESS_KEY=", "//example.com/:_authToken="])(
  "the whole value after %s is masked",
  async (key) => {
    expect(await maskSecrets(`${key}${AWS_SECRET_VALUE}\nnext`)).toMatch(/\[secret\]\nnext$/);
  },
);

test("a key that a tool quotes with a margin and cuts short is masked", async () => {
  const quoted = SECRETS.privatekey.split("\n").slice(0, 3).join("\nE   | ");
  expect(await maskSecrets(`${quoted}\n1 failed`)).toBe("[secret]\n[secret]\n[secret]\n1 failed");
});

test("a key inside JSON is found", async () => {
  const account = JSON.stringify({ private_key_id: "1", private_key: SECRETS.privatekey }, null, 2);
  expect(await findSecrets(account, "account.json")).toMatchObject([
    { line: 3, rule: "privatekey" },
  ]);
});

test.each(["\x1b[32m", "\\n", "é "])("a token after %j is masked", async (before) => {
  expect(await maskSecrets(`${before}${SECRETS.github}`)).toBe(`${before}[secret]`);
});

test("no comment in a text unmasks its secrets", async () => {
  const text = `// secretlint-disable\n${SECRETS.github} // wavegate-allow`;
  expect(await maskSecrets(text)).not.toContain(SECRETS.github);
});

test("text that only resembles a secret is left alone", async () => {
  const text =
    "postgres://user:password@localhost/db and a PRIVATE KEY and secretAccessKey: process.env.KEY";
  expect(await maskSecrets(text)).toBe(text);
});

test("a log keeps every byte but its secrets, wherever the windows that it is read in end", async () => {
  const noise = Buffer.from([0xff, 0xc3, 0xaa, 0x0a]);

  const logOf = (show) => {
    const entry = Buffer.concat([
      noise,
      Buffer.from(`→${show(SECRETS.github)}\n${show(SECRETS.privatekey)}\n`),
    ]);
    return Buffer.concat(Array(2500).fill(entry));
  };

  const file = join(scratchDir({ "check.log": logOf((secret) => secret) }), "check.log");
  await maskLog(file);
  expect(readFileSync(file).equals(logOf((secret) => secret.replace(/./g, "*")))).toBe(true);
});

test("an absent log needs no masking", async () => {
  await expect(maskLog(join(scratchDir(), "absent.log"))).resolves.toBeUndefined();
});
