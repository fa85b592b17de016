import { ignoredAmong } from "../../discovery/project/history.ts";
import { pathsLike, probeCheck, type RepoCategory, requireAny } from "../check.ts";

const UPDATER =
  /^(?:\.github\/dependabot\.ya?ml|(?:\.git(?:hub|lab)\/)?renovate\.json5?|\.renovaterc(?:\.json5?)?)$/;

export const security: RepoCategory = {
  name: "Security",
  async checks(facts) {
    const { project } = facts;
    const ignoresEnv = (await ignoredAmong(project, [".env"])).has(".env");
    return [
      probeCheck(facts, "secrets", "No secret is in the files"),
      probeCheck(facts, "vulnerable-dependencies", "No dependency has a known flaw"),
      requireAny("A rule keeps .env out of git", ignoresEnv ? ["git ignores .env"] : [], {
        status: "warn",
        fix: "Add .env to .gitignore.",
      }),
      requireAny("Dependency updates are automated", pathsLike(project, UPDATER), {
        status: "warn",
        fix: "Set up Dependabot or Renovate.",
      }),
      requireAny(
        "There is a way to report a flaw",
        pathsLike(project, /^(?:\.github\/|docs\/)?SECURITY\./i),
        {
          status: "warn",
          fix: "Say whom to tell in SECURITY.md.",
        },
      ),
    ];
  },
};
