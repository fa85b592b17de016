import { addCounts, type Counts, type OutputFormat, testCounts } from "../tool.ts";

// "1/4 Test #1: sum ......***Failed    0.01 sec"
const RESULT = /^ *\d+\/\d+ Test +#\d+: (.+?) \.+ *(.*?) +[\d.]+ sec$/;
// How assert, GoogleTest, Catch2, doctest, Unity and Boost.Test name the place of a failed check.
const PLACE = /(?:^|\s)((?:[A-Z]:)?[^\s:()]+\.(?:c|cc|cpp|cxx|h|hpp))(?::(\d+)|\((\d+)\))/;
const FAILURE = /fail|assert|error|expect/i;

export const ctest: OutputFormat = {
  onlyRunsTests: true,
  firstLine: /^ *\d+\/\d+ Test +#\d+: /,
  start(failures) {
    const counts: Counts = {};
    let ended = false;

    return {
      line(text) {
        const [, test, outcome = ""] = RESULT.exec(text) ?? [];
        if (test) {
          const passed = outcome === "Passed";
          const skipped = /Skipped|Disabled/.test(outcome);
          addCounts(
            counts,
            testCounts(Number(passed), Number(!passed && !skipped), Number(skipped)),
          );
          if (passed || skipped) failures.close();
          else failures.open({ test, message: outcome.replace(/\*\*\*(Exception:)?/, " ") });
          ended = false;
        } else if (/^ +Start +\d+: |^\d+% tests passed/.test(text)) {
          failures.close();
          ended ||= text.includes("% tests passed");
        } else if (FAILURE.test(text) && !text.endsWith(":PASS")) {
          const place = PLACE.exec(text);
          failures.offerLocation(place?.[1], place?.[2] ?? place?.[3]);
          failures.appendMessage(text);
        }
      },
      finish: () => ({ ...counts, complete: ended }),
    };
  },
};
