import { chmodSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { DEFAULT_CONFIG } from "../../scripts/src/config/session-config.ts";
import { findToken } from "../../scripts/src/tracker/http/find-token.ts";
import { openTracker } from "../../scripts/src/tracker/open-tracker.ts";
import { locateProject } from "../../scripts/src/tracker/remote/locate-project.ts";
import { parseRemote, type Remote } from "../../scripts/src/tracker/remote/parse-remote.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";

// Nothing here sends a request: these functions only work out where one would go.
const locate = (url: string, env = {}, config = {}) =>
  locateProject(parseRemote(url) as Remote, { ...DEFAULT_CONFIG, ...config }, env);

test.each([
  ["https://github.com/acme/shop.git", "github.com", "acme/shop"],
  ["https://bob:se%40cret@GitHub.com/acme/shop/", "github.com", "acme/shop"],
  ["git@github.com:acme/shop.git", "github.com", "acme/shop"],
  ["ssh://git@ssh.github.com:443/acme/shop", "github.com", "acme/shop"],
  ["git.example.com:/a/b/c.git", "git.example.com", "a/b/c"],
  ["ssh://git@git.example.com:2222/a/b/c.git", "git.example.com", "a/b/c"],
  ["https://git.example.com:8443/a/b.js.git", "git.example.com:8443", "a/b.js"],
  ["https://github.com@git.example.com/a/b", "git.example.com", "a/b"],
])("%s is on %s at %s", (url, host, path) => {
  expect(parseRemote(url)).toEqual({ host, path });
});

test.each([
  "/srv/git/shop.git",
  "../a/b:c",
  "C:\\git\\shop",
  "C:/git/shop",
  "file:///srv/git/shop",
  "",
])("%j names no service", (url) => {
  expect(parseRemote(url)).toBeUndefined();
});

const OWN = "git@git.example.com:a/b";
test.each([
  ["git@github.com:a/b", {}, {}, "github", "https://api.github.com", "GH_TOKEN"],
  ["http://gitlab.com:81/a/b", {}, {}, "gitlab", "https://gitlab.com/api/v4", "GITLAB_TOKEN"],
  [
    OWN,
    { GITLAB_HOST: "https://git.example.com:8443" },
    {},
    "gitlab",
    "https://git.example.com:8443/api/v4",
    "GITLAB_TOKEN",
  ],
  [
    OWN,
    { CI_API_V4_URL: "https://ci.example.com/api/v4/" },
    {},
    "gitlab",
    "https://ci.example.com/api/v4",
    "GITLAB_TOKEN",
  ],
  [
    OWN,
    { GH_HOST: "git.example.com" },
    {},
    "github",
    "https://git.example.com/api/v3",
    "GH_ENTERPRISE_TOKEN",
  ],
  [
    "git@acme.ghe.com:a/b",
    { GH_HOST: "acme.ghe.com" },
    {},
    "github",
    "https://api.acme.ghe.com",
    "GH_TOKEN",
  ],
  // Hosts that only the repository names get no token from the environment.
  [OWN, {}, {}, "gitlab", "https://git.example.com/api/v4", undefined],
  [OWN, {}, { vcs: "github" }, "github", "https://git.example.com/api/v3", undefined],
  [
    "git@other.ghe.com:a/b",
    {},
    { vcs: "github" },
    "github",
    "https://api.other.ghe.com",
    undefined,
  ],
  [
    "git@gitlab.com:a/b",
    {},
    { "gitlab-host": "http://x.example.com" },
    "gitlab",
    "https://x.example.com/api/v4",
    undefined,
  ],
  [
    "git@gitlab.com:a/b",
    { GITLAB_HOST: "git.example.com" },
    {},
    "gitlab",
    "https://gitlab.com/api/v4",
    undefined,
  ],
])(
  "%s with %j and %j is %s at %s, with the token in %s",
  (url, env, config, kind, apiRoot, variable) => {
    const project = locate(url, env, config);
    expect([project.kind, project.apiRoot, project.tokenVariables[0]]).toEqual([
      kind,
      apiRoot,
      variable,
    ]);
  },
);

test("the folder that GitLab is served from is no part of the project's path", () => {
  const project = locate("https://example.com/gitlab/a/b.git", {
    GITLAB_API_URL: "https://example.com/gitlab/api/v4",
  });
  expect(project.path).toBe("a/b");
});

test("the remote decides, unless vcs does", async () => {
  const repo = makeRepo({});
  const env = { PATH: repo.root, GITHUB_API_URL: "http://127.0.0.1:9" };
  const kind = async (config = {}) =>
    (await openTracker(repo.root, { ...DEFAULT_CONFIG, ...config }, env)).kind;
  expect(await kind()).toBe("local");

  repo.git("remote", "add", "upstream", "hub:acme/shop");
  repo.git("config", "url.https://github.com/.insteadOf", "hub:");
  expect([await kind(), await kind({ vcs: "local" }), await kind({ vcs: "gitlab" })]).toEqual([
    "github",
    "local",
    "gitlab",
  ]);
});

describe.skipIf(process.platform === "win32")("logins", () => {
  // Like the real programs, these prefer a token from the environment for any host, and glab has a
  // fallback.
  const logins = () => {
    const PATH = scratchDir({
      gh: '#!/bin/sh\n[ "$4" = github.com ] && echo from-gh || echo "$GH_ENTERPRISE_TOKEN"\n',
      glab: '#!/bin/sh\n[ "$5" = git.example.com ] && echo "${GITLAB_TOKEN:-from-glab}" || echo fallback\n',
    });
    for (const program of ["gh", "glab"]) chmodSync(join(PATH, program), 0o755);
    return { PATH, GH_ENTERPRISE_TOKEN: "enterprise", GITLAB_TOKEN: "for-gitlab-com" };
  };

  test.each([
    ["git@github.com:a/b", {}, "from-gh"],
    ["git@gitlab.com:a/b", {}, "for-gitlab-com"],
    [OWN, {}, "from-glab"],
    [OWN, { vcs: "github" }, undefined],
    ["git@other.example.com:a/b", {}, undefined],
  ])("%s with %j gets the token %s", async (url, config, token) => {
    const env = logins();
    expect((await findToken(locate(url, env, config), env))?.value).toBe(token);
  });

  test("gh and glab are asked with their telemetry off", async () => {
    const PATH = scratchDir({
      gh: '#!/bin/sh\necho "$GH_TELEMETRY"\n',
      glab: '#!/bin/sh\necho "$GLAB_SEND_TELEMETRY"\n',
    });
    for (const program of ["gh", "glab"]) chmodSync(join(PATH, program), 0o755);
    for (const url of ["git@github.com:a/b", "git@gitlab.com:a/b"]) {
      expect((await findToken(locate(url, { PATH }, {}), { PATH }))?.value).toBe("false");
    }
  });
});
