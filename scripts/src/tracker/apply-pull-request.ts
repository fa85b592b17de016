import { inertBody, inertTitle } from "./inert-text.ts";
import { hasMarker, markerFor, withMarkers } from "./marker.ts";
import { TrackerError } from "./tracker-error.ts";
import type { PullRequest, Service } from "./types.ts";
import type { AppliedWrite, WriteOf } from "./write.ts";

const START = "<!-- wavegate-start -->";
const END = "<!-- wavegate-end -->";
const SECTION = new RegExp(`${START}[^]*?${END}`);
const OWN_CLOSERS = /^Closes #(\d+)\r?$/gm;

/**
 * Writes Wavegate's section into a pull request's description. The rest, a template or what people
 * wrote, is left as it is.
 */
function withOwnSection(
  { key, body, closes, fork }: WriteOf<"pull-request">,
  description: string,
): string {
  // The branch still holds the commits of earlier sessions, so their issues stay listed.
  const oldSection = SECTION.exec(description)?.[0] ?? "";
  const earlier = [...oldSection.matchAll(OWN_CLOSERS)].map(([, number]) => Number(number));
  // In another project, our issues' numbers would close that project's issues.
  const own = fork && !fork.isOwnProject ? [] : closes;
  const closers = [...new Set([...earlier, ...own])]
    .map((number) => `Closes #${number}`)
    .join("\n");

  const text = [inertBody(body.replaceAll(END, "")), closers].filter(Boolean).join("\n\n");
  const section = `${START}\n\n${withMarkers(text, [markerFor(key)])}\n${END}`;

  return SECTION.test(description)
    ? description.replace(SECTION, () => section)
    : `${section}\n\n${description}`.trimEnd();
}

/**
 * Opens or updates the pull request of a branch. GitHub and GitLab allow only one open request for
 * a branch, so a retry cannot create a second.
 */
export async function applyPullRequest(
  write: WriteOf<"pull-request">,
  service: Service,
  template = "",
): Promise<AppliedWrite> {
  const { branch, base, draft, fork } = write;
  const request = { branch, base, draft, fork, title: inertTitle(write.title) };

  const done = ({ number, url }: PullRequest, verb: string): AppliedWrite => ({
    number,
    url,
    message: `${verb} ${url}`,
  });

  let [existing] = await service.pullRequests(branch, fork);
  if (!existing) {
    try {
      return done(
        await service.openPullRequest({ ...request, body: withOwnSection(write, template) }),
        "Opened",
      );
    } catch (cause) {
      // An earlier attempt may have reached the service after the look-up above.
      if (cause instanceof TrackerError && cause.kind === "refused") {
        [existing] = await service.pullRequests(branch, fork);
      }
      if (!existing) throw cause;
    }
  }

  if (hasMarker(existing.body, markerFor(write.key))) return done(existing, "Up to date:");

  await service.updatePullRequest(existing, {
    ...request,
    body: withOwnSection(write, existing.body),
  });
  return done(existing, "Updated");
}
