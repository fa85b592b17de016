import { inertBody, inertTitle } from "./inert-text.ts";
import { hasMarker, markerFor, withMarkers } from "./marker.ts";
import { TrackerError } from "./tracker-error.ts";
import type { PullRequest, Service } from "./types.ts";
import type { Applied, WriteOf } from "./write.ts";

const START = "<!-- wavegate-start -->";
const END = "<!-- wavegate-end -->";
const SECTION = new RegExp(`${START}[^]*?${END}`);
const OWN_CLOSERS = /^Closes #(\d+)\r?$/gm;

/** Our part of a description. The rest, a template or what people wrote, is left as it is. */
function describe({ key, body, closes }: WriteOf<"pull-request">, around: string): string {
  // The branch still holds the commits of earlier sessions, so their issues stay listed.
  const earlier = [...(SECTION.exec(around)?.[0] ?? "").matchAll(OWN_CLOSERS)].map(([, number]) =>
    Number(number),
  );
  const closers = [...new Set([...earlier, ...closes])]
    .map((number) => `Closes #${number}`)
    .join("\n");
  const text = [inertBody(body.replaceAll(END, "")), closers].filter(Boolean).join("\n\n");
  const section = `${START}\n\n${withMarkers(text, [markerFor(key)])}\n${END}`;

  return SECTION.test(around)
    ? around.replace(SECTION, () => section)
    : `${section}\n\n${around}`.trimEnd();
}

/** Both services allow one open request for a branch, so a repeat cannot make a second. */
export async function applyPullRequest(
  write: WriteOf<"pull-request">,
  service: Service,
  template = "",
): Promise<Applied> {
  const { branch, base, draft } = write;
  const request = { branch, base, draft, title: inertTitle(write.title) };

  const done = ({ number, url }: PullRequest, verb: string): Applied => ({
    number,
    url,
    message: `${verb} ${url}`,
  });

  let [existing] = await service.pullRequests(branch);
  if (!existing) {
    try {
      return done(
        await service.openPullRequest({ ...request, body: describe(write, template) }),
        "Opened",
      );
    } catch (cause) {
      // An earlier request of ours may have arrived after the look-up.
      if (cause instanceof TrackerError && cause.kind === "refused") {
        [existing] = await service.pullRequests(branch);
      }
      if (!existing) throw cause;
    }
  }

  if (hasMarker(existing.body, markerFor(write.key))) return done(existing, "Up to date:");

  await service.updatePullRequest(existing, { ...request, body: describe(write, existing.body) });
  return done(existing, "Updated");
}
