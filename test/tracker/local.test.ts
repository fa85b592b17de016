import { expect, test } from "vitest";
import { DEFAULT_CONFIG } from "../../scripts/src/config/session-config.ts";
import { openDesk } from "../../scripts/src/tracker/desk.ts";
import { makeRepo } from "../support/repo.ts";
import { closeWrites } from "./support/writes.ts";

test("a close whose files were restored is made again, once", async () => {
  const repo = makeRepo({
    ".orchestrator/issues/1.md": "---\ntitle: Export\nlabels: [status:in-progress]\n---\nBody\n",
    ".orchestrator/issues/2.md": "# Import\n\n- [ ] Reads CSV\n",
  });
  const desk = await openDesk(repo.root, DEFAULT_CONFIG);
  await desk.submit(closeWrites());
  repo.git("checkout", ".");
  repo.git("clean", "--force", ".orchestrator/issues");

  const outcomes = await desk.submit(closeWrites());
  repo.commit();
  expect(await desk.submit(closeWrites())).toEqual(outcomes);
  expect(repo.git("status", "--porcelain")).toBe("");
  expect(await desk.show(1)).toMatchObject({ state: "closed", labels: [], comments: [expect.anything()] });
  expect((await desk.show(2)).comments.map(({ body }) => body)).toEqual(["Unfinished work was carried over to #3."]);
});
