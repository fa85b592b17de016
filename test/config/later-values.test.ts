import { expect, test } from "vitest";
import { load, section } from "./support.ts";

test("session-orchestrator 5's `discovery-on-close: auto` is on, and no other flag takes auto", () => {
  expect(load(section("discovery-on-close: Auto")).values["discovery-on-close"]).toBe(true);
  expect(() => load(section("persistence: auto"))).toThrow("true or false");
});
