// Ten times the issues may cost at most ten times as much, and a dead service at most five seconds.
import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { bareNode, medians, printRatios } from "./measure.mjs";

const CLI = fileURLToPath(new URL("../../scripts/wavegate.mjs", import.meta.url));
const BODY = `${"Some words about the work. ".repeat(20)}\n\n- [ ] It works\n`;
const TIME = "2026-01-01T00:00:00Z";

/** A GitHub whose repository `acme/<n>` has n open issues. It never answers for `acme/dead`. */
function answer(request, response) {
  const url = new URL(request.url, `http://${request.headers.host}`);
  const [, , , name, list] = url.pathname.split("/");
  if (name === "dead") return;

  const page = Number(url.searchParams.get("page") ?? 1);
  const total = list === "issues" && !url.searchParams.has("labels") ? Number(name) : 0;
  const issue = {
    title: "Work",
    body: BODY,
    labels: [],
    state: "open",
    created_at: TIME,
    updated_at: TIME,
  };

  const issues = Array.from({ length: total && 100 }, (_, at) => ({
    ...issue,
    number: total - (page - 1) * 100 - at,
  }));
  url.searchParams.set("page", page + 1);
  if (page * 100 < total) response.setHeader("link", `<${url}>; rel="next"`);
  response.end(JSON.stringify(issues));
}

export default async function benchTracker() {
  const folder = mkdtempSync(join(tmpdir(), "wavegate-bench-"));
  const server = createServer(answer);
  await once(server.listen(0, "127.0.0.1"), "listening");

  const env = {
    ...process.env,
    GITHUB_API_URL: `http://127.0.0.1:${server.address().port}`,
    GH_ENTERPRISE_TOKEN: "made-up",
  };

  const repo = (name) => {
    execFileSync("git", ["init", "--quiet", name], { cwd: folder });
    return join(folder, name);
  };

  const listIn = (cwd, expected) => async () => {
    const { stdout } = await promisify(execFile)(process.execPath, [CLI, "issues", "list"], {
      cwd,
      env,
    }).catch((failure) => failure);
    if (!stdout.includes(expected)) {
      throw new Error(`Expected ${expected}, got ${stdout.slice(-200)}`);
    }
  };

  const cases = { "node -e 0": bareNode };
  for (const size of [500, 5000]) {
    const issues = join(repo(`local-${size}`), ".orchestrator", "issues");
    mkdirSync(issues, { recursive: true });
    for (let n = 1; n <= size; n++) {
      writeFileSync(join(issues, `${n}.md`), `---\ntitle: Work\ncreated: ${TIME}\n---\n${BODY}`);
    }
    cases[`issues list, ${size} local`] = listIn(issues, `50 of ${size}`);
  }

  for (const name of ["500", "5000", "dead"]) {
    execFileSync("git", ["remote", "add", "origin", `git@github.com:acme/${name}`], {
      cwd: repo(name),
    });
    cases[`issues list, GitHub on loopback: ${name}`] = listIn(
      join(folder, name),
      name === "dead" ? "in time" : `50 of ${name}`,
    );
  }

  try {
    printRatios(await medians(cases, 3), "node -e 0");
  } finally {
    server.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
