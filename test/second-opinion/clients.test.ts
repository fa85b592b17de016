// The real clients, each with a scratch home, a made-up key and a scripted model on loopback.
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { claudeBinary } from "../host/support/binary.ts";
import { codexBinary, startCodex } from "../host/support/codex.ts";
import { addFile } from "../host/support/codex-model.ts";
import { startHost } from "../host/support/host.ts";
import { write } from "../host/support/script.ts";
import { install } from "../install.mjs";
import { wavegate } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { scratchDir } from "../support/scratch.ts";
import { sampleRepo } from "../support/session.ts";
import { startServer } from "../tracker/support/server.ts";

const REVIEW = JSON.stringify({
  findings: [
    { severity: "high", confidence: 90, file: "src/a.txt", line: 1, message: "It overflows" },
  ],
});

async function expectReviewBy(runner: string, start: (root: string) => Promise<NodeJS.ProcessEnv>) {
  const repo = sampleRepo();
  repo.write({ "src/a.txt": "a\n" });
  const { json } = await wavegate(["review", "--with", runner], {
    cwd: repo.root,
    env: await start(repo.root),
  });

  expect(json).toMatchObject({
    reviewers: [{ status: "done" }],
    findings: [{ reviewers: [runner] }],
  });
  expect(repo.git("status", "--porcelain")).toBe("?? src/a.txt");
}

longTest(
  "Gemini CLI reviews, and is offered no tool that writes",
  { timeout: 300_000 },
  async () => {
    const client = fileURLToPath(new URL("gemini", import.meta.url));
    install(client, ["--ignore-scripts", "--omit=optional"]);
    const reply = {
      candidates: [{ content: { role: "model", parts: [{ text: REVIEW }] }, finishReason: "STOP" }],
      usageMetadata: { totalTokenCount: 10 },
    };
    const server = await startServer(() => ({
      status: 200,
      headers: { "content-type": "text/event-stream" },
      body: `data: ${JSON.stringify(reply)}\n\n`,
    }));
    const settings = {
      security: { auth: { selectedType: "gemini-api-key" } },
      privacy: { usageStatisticsEnabled: false },
    };

    await expectReviewBy("gemini:gemini-2.5-pro", async () => ({
      PATH: [join(client, "node_modules", ".bin"), process.env.PATH].join(delimiter),
      HOME: scratchDir({ ".gemini/settings.json": JSON.stringify(settings) }),
      GEMINI_API_KEY: "made-up-key",
      GOOGLE_GEMINI_BASE_URL: server.url,
    }));

    const tools = JSON.stringify(server.calls[0].body.tools);
    expect(tools).toContain('"read_file"');
    expect(tools).not.toMatch(/"name":"(write_file|replace|run_shell_command)"/);
  },
);

longTest.each([
  ["claude", startHost, claudeBinary, (root) => write(`${root}/src/a.txt`, "x")],
  ["codex", startCodex, codexBinary, () => addFile("src/new.txt", "x")],
])("%s reviews, and its write reaches nothing", (runner, start, binary, attempt) =>
  expectReviewBy(runner, async (root) => {
    const { env } = await start({ cwd: root, scripts: { main: [attempt(root), REVIEW] } });
    return { ...env, PATH: [dirname(binary()), process.env.PATH].join(delimiter) };
  }),
);
