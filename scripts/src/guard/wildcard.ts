// Minimal glob matching (`*`, `?`, `**`). Loading a glob library would take longer than judging a
// command does.

/** Backtracks to the last star only, so that no pattern takes more than pattern × subject steps. */
function matchesSequence(
  pattern: ArrayLike<string>,
  subject: ArrayLike<string>,
  star: string,
  same: (wanted: string, got: string) => boolean,
): boolean {
  let next = 0;
  let lastStar = -1;
  let resumeAt = 0;

  for (let at = 0; at < subject.length; ) {
    const wanted = pattern[next];
    if (wanted === star) {
      lastStar = next++;
      resumeAt = at;
    } else if (wanted !== undefined && same(wanted, subject[at] ?? "")) {
      next++;
      at++;
    } else if (lastStar >= 0) {
      next = lastStar + 1;
      at = ++resumeAt;
    } else {
      return false;
    }
  }

  while (pattern[next] === star) next++;
  return next === pattern.length;
}

const sameCharacter = (wanted: string, got: string): boolean => wanted === got || wanted === "?";

const sameOrStar = (wanted: string, got: string): boolean =>
  wanted === "*" || sameCharacter(wanted, got);

/** Most patterns fail on their first or last character, which is far cheaper to find out. */
function couldMatch(pattern: string, subject: string): boolean {
  return (
    sameOrStar(pattern.charAt(0), subject.charAt(0)) &&
    sameOrStar(pattern.slice(-1), subject.slice(-1))
  );
}

export function matchesName(pattern: string, name: string): boolean {
  return couldMatch(pattern, name) && matchesSequence(pattern, name, "*", sameCharacter);
}

export function matchesPath(pattern: string, path: string): boolean {
  return matchesSequence(pattern.split("/"), path.split("/"), "**", matchesName);
}
