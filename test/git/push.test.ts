import { chmodSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { pushBranch } from "../../scripts/src/git/push.ts";
import { maskCredentials } from "../../scripts/src/secrets/mask-credentials.ts";
import { gitIn, makeRepo } from "../support/repo.ts";

function repoAhead() {
  const repo = makeRepo();
  const remote = repo.addRemote();
  const first = repo.git("rev-parse", "HEAD");
  repo.write({ "a.txt": "a" });
  return { repo, remote, first, second: repo.commit() };
}

async function repoWithServer(handle) {
  const server = createServer(handle);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });

  const repo = makeRepo();
  repo.git("config", "credential.helper", "");
  repo.git("config", "http.proxy", "");
  return { repo, url: `http://ann:made-up-secret@127.0.0.1:${server.address().port}/a.git` };
}

test("a new branch is pushed and gets its upstream", async () => {
  const { repo, remote, second } = repoAhead();
  repo.git("switch", "--quiet", "--create", "feat/a");
  expect(await pushBranch(repo.root, { branch: "feat/a" })).toMatchObject({
    status: "pushed",
    remote: "origin",
  });
  expect([
    gitIn(remote, "rev-parse", "feat/a"),
    repo.git("rev-parse", "--abbrev-ref", "@{u}"),
  ]).toEqual([second, "origin/feat/a"]);
});

test("a branch that follows main is pushed under its own name", async () => {
  const { repo, remote, first, second } = repoAhead();
  repo.git("switch", "--quiet", "--create", "feature");
  repo.git("branch", "--set-upstream-to", "origin/main");
  repo.git("config", "push.default", "upstream");
  await pushBranch(repo.root, { branch: "feature" });
  expect(gitIn(remote, "rev-parse", "main", "feature").split("\n")).toEqual([first, second]);
});

test.each([
  ["remote.origin.push", "+refs/heads/*:refs/heads/*", "git pull --rebase"],
  ["remote.origin.mirror", "true", "git push origin main"],
])("the remote's commits survive with %s = %s", async (key, value, advice) => {
  const { repo, remote, second } = repoAhead();
  repo.git("push", "--quiet");
  repo.git("commit", "--quiet", "--amend", "--message", "Rewritten");
  repo.git("config", key, value);
  expect(await pushBranch(repo.root, { branch: "main" })).toMatchObject({
    status: "failed",
    hint: expect.stringContaining(advice),
  });
  expect(gitIn(remote, "rev-parse", "main")).toBe(second);
});

test("a refusal by the remote is passed on", async () => {
  const { repo, remote } = repoAhead();
  gitIn(remote, "config", "receive.hideRefs", "refs/heads/main");
  const { message, hint } = await pushBranch(repo.root, { branch: "main" });
  expect(`${message} ${hint}`).toMatch(/hidden ref.*pull request/s);
});

test("credentials that a hook prints are masked in the push error", async () => {
  const { repo } = repoAhead();
  const hook = "#!/bin/sh\necho DB_PASSWORD=hunter2 Bearer hunter2 mysql -phunter2\nexit 1\n";
  repo.write({ ".git/hooks/pre-push": hook });
  chmodSync(join(repo.root, ".git/hooks/pre-push"), 0o755);
  const { message } = await pushBranch(repo.root, { branch: "main" });
  expect(message).toContain("DB_PASSWORD=*** Bearer *** mysql -p***");
});

test("nothing is pushed with no remote or no branch, and a missing folder is a result too", async () => {
  const { root } = makeRepo();
  const results = [
    pushBranch(root, { branch: "main" }),
    pushBranch(root, { branch: null }),
    pushBranch(join(root, "gone"), { branch: "main" }),
  ];
  expect((await Promise.all(results)).map(({ status }) => status)).toEqual([
    "skipped",
    "skipped",
    "failed",
  ]);
});

test("a remote that never answers ends in a timeout", async () => {
  const { repo, url } = await repoWithServer(() => {});
  const { message } = await pushBranch(repo.root, { branch: "main", remote: url, timeoutMs: 300 });
  expect(message).toContain("did not finish in time");
});

test("a refused sign-in never shows the credentials", async () => {
  const { repo, url } = await repoWithServer((_, response) => response.writeHead(403).end());
  const result = await pushBranch(repo.root, { branch: "main", remote: url });
  expect(result.hint).toContain("Sign in");
  expect(JSON.stringify(result)).not.toContain("made-up-secret");
  expect(maskCredentials("to 'https://a:p@ss@example.com/r?token=t' or git@example.com:r")).toBe(
    "to 'https://***@example.com/r?***' or git@example.com:r",
  );
});
