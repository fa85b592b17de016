import { codeFences } from "../../text/parse-markdown.ts";
import { pathsLike, probeCheck, type RepoCategory, requireAny } from "../check.ts";

const HOW_TO_START =
  /^(?:#+ |\.\. )?.{0,30}\b(?:install\w*|set[- ]?up|usage|getting started|quick ?start)\b/im;

const showsHowToStart = (text: string): boolean =>
  HOW_TO_START.test(text) || codeFences(text).length > 0;

export const documentation: RepoCategory = {
  name: "Documentation",
  checks(facts) {
    const { project } = facts;
    const readmes = pathsLike(project, /^(?:\.github\/|docs\/)?README(?:\.\w+)?$/i);
    const helpful = readmes.filter((path) => showsHowToStart(project.byPath.get(path)?.text ?? ""));

    return [
      requireAny("There is a README", readmes, {
        status: "fail",
        fix: "Say what the project is and how to run it.",
      }),
      requireAny("The README shows how to start", helpful, {
        status: "warn",
        fix: "Add the commands to install, run and test it.",
      }),
      requireAny("There is a licence", pathsLike(project, /^(?:(?:UN)?LICEN[CS]E|COPYING)/i), {
        status: "warn",
        fix: "Add one, unless the project is private.",
      }),
      probeCheck(facts, "dead-references", "Links, paths and commands in the docs exist"),
      probeCheck(facts, "undocumented-env", "Environment variables are documented"),
      probeCheck(facts, "stale-ssot", "The source-of-truth files are current"),
    ];
  },
};
