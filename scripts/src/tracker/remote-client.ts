import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../errors/causes.ts";
import { type Backlog, type BacklogOptions, type Survey, toBacklog } from "./backlog.ts";
import type { SendOptions, TrackerClient } from "./client.ts";
import { findToken, howToConnect } from "./http/find-token.ts";
import { rateLimited } from "./http/reply-fault.ts";
import { createTransport, type TimeBudget } from "./http/transport.ts";
import { Outbox } from "./outbox/outbox.ts";
import { sendQueued } from "./outbox/send-queued.ts";
import { objectionTo, readAll, readOne } from "./read-issues.ts";
import { cacheIssues, readCachedIssues } from "./remote/issue-cache.ts";
import type { ForgeProject } from "./remote/locate-project.ts";
import { readPullTemplate } from "./remote/pull-template.ts";
import { survey } from "./remote/survey.ts";
import { TrackerError } from "./tracker-error.ts";
import type { ServiceTracker } from "./types.ts";

/** Of the five seconds that a session may be held up, the rest is for ranking and for starting the process. */
const QUICK_MS = 4000;
const DEFAULT_TIMEOUT_MS = 10_000;

/** `target` names the project in the outbox and the cache, so that neither is used for another. */
export async function openRemoteClient(
  root: string,
  project: ForgeProject,
  target: string,
  env: NodeJS.ProcessEnv,
): Promise<TrackerClient> {
  const opening = Date.now();
  const { kind, host, apiRoot, path } = project;
  const token = apiRoot ? await findToken(project, env) : undefined;
  const quickMs = QUICK_MS - (Date.now() - opening);
  const timeoutMs = Math.max(Number(env.WAVEGATE_TRACKER_TIMEOUT_MS) || DEFAULT_TIMEOUT_MS, 1);
  const notes = token
    ? []
    : [`Not connected to ${host}, so changes to issues are queued. ${howToConnect(project)}`];
  const note = (text: string): unknown => notes.includes(text) || notes.push(text);
  const outbox = new Outbox(root, target, note);
  const within = (ms: number): TimeBudget => ({ deadline: Date.now() + ms, timeoutMs });

  const connect = async (budget: TimeBudget): Promise<ServiceTracker> => {
    if (!token || !apiRoot) {
      throw new TrackerError("unauthorized", `There is no token for ${host}.`);
    }

    const send = createTransport(apiRoot, token.value, budget);

    const transport: typeof send = async (request) => {
      const limitedUntil = outbox.limitedUntil();
      if (limitedUntil > Date.now()) throw rateLimited(host, limitedUntil);

      return send(request).catch((cause) => {
        if (cause instanceof TrackerError && cause.details.notBefore) {
          outbox.limitUntil(cause.details.notBefore);
        }
        if (cause instanceof TrackerError && cause.details.status === 401) {
          note(`${host} rejects the token from ${token.source}. ${howToConnect(project)}`);
        }
        throw cause;
      });
    };

    return kind === "github"
      ? (await import("./github/github-tracker.ts")).githubTracker(transport, apiRoot, path, token)
      : (await import("./gitlab/gitlab-tracker.ts")).gitlabTracker(transport, apiRoot, path, token);
  };

  let sending: Promise<unknown> | undefined;

  const send = ({ quick, patient }: SendOptions = {}): ReturnType<typeof sendQueued> => {
    const budget = within(quick ? quickMs : 3 * timeoutMs);
    const sent = sendQueued({
      outbox,
      budget,
      patient,
      connect,
      template: () => readPullTemplate(root, kind),
    });
    sending = sent.catch(() => {});

    return sent;
  };

  const withCache = (found: Survey): Survey => {
    if (found.issues) cacheIssues(root, target, found.issues, found.partial);
    return found.issues ? found : { ...found, ...readCachedIssues(root, target) };
  };

  const backlog = async (options: BacklogOptions): Promise<Backlog> => {
    const budget = within(quickMs);
    const found = await connect(budget).then(
      async (tracker) => {
        // Writes that are on their way get a head start, so that the list shows them.
        await Promise.race([sending, sleep(quickMs / 2, undefined, { ref: false })]);
        return survey(tracker, options.branch);
      },
      (cause): Survey => ({
        issues: null,
        milestones: null,
        pullRequests: null,
        ci: null,
        error: messageOf(cause),
      }),
    );

    try {
      return toBacklog(kind, withCache(found), options);
    } catch (cause) {
      note(messageOf(cause));
      return toBacklog(kind, found, options);
    }
  };

  return {
    kind,
    inRepo: false,
    notes,
    backlog,
    list: async (query) => readAll(await connect(within(Number.POSITIVE_INFINITY)), query),
    show: async (number) => readOne(await connect(within(3 * timeoutMs)), number),
    async get(number) {
      try {
        return await readOne(await connect(within(quickMs)), number);
      } catch (cause) {
        if (cause instanceof TrackerError && cause.kind === "refused") return undefined;
        const cached = readCachedIssues(root, target)?.issues.find(
          (issue) => issue.number === number,
        );
        return cached && { ...cached, comments: [] };
      }
    },
    objection: (number) =>
      objectionTo(connect(within(quickMs)).then((tracker) => tracker.get(number))),
    async submit(writes, options) {
      await outbox.add(writes);
      await send(options);
      return writes.map((write) => outbox.outcomeOf(write));
    },
    async sync({ refused, ...options } = {}) {
      if (refused) outbox.reconsider(refused);
      outbox.prune();
      return (await send(options)).map((write) => outbox.outcomeOf(write));
    },
    waiting: () => outbox.unsent().map(({ write }) => outbox.outcomeOf(write)),
    labelNames: async () => (await connect(within(3 * timeoutMs))).service.labelNames(),
  };
}
