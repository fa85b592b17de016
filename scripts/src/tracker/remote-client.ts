import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../errors/causes.ts";
import type { HttpRequest } from "../network/open-request.ts";
import { type Backlog, type BacklogOptions, type TrackerSnapshot, toBacklog } from "./backlog.ts";
import type { SendOptions, TrackerClient } from "./client.ts";
import { findToken, howToConnect, renewGlabToken } from "./http/find-token.ts";
import { rateLimited } from "./http/reply-error.ts";
import { createTransport, type TimeBudget, type Transport } from "./http/transport.ts";
import { Outbox } from "./outbox/outbox.ts";
import { sendQueued } from "./outbox/send-queued.ts";
import { objectionTo, readAllIssues, readIssueWithComments } from "./read-issues.ts";
import { cacheIssues, readCachedIssues } from "./remote/issue-cache.ts";
import type { ForgeProject } from "./remote/locate-project.ts";
import { readPullTemplate } from "./remote/pull-template.ts";
import { readSnapshot } from "./remote/read-snapshot.ts";
import { TrackerError } from "./tracker-error.ts";
import type { ServiceTracker } from "./types.ts";

/**
 * A session may be held up for five seconds. The last of them is kept for starting the process and
 * ranking the issues.
 */
const QUICK_MS = 4000;
const DEFAULT_TIMEOUT_MS = 10_000;

/**
 * The client for GitHub or GitLab. `target` identifies the project in the outbox and the cache, so
 * that neither is used for another project after the remote changes.
 */
export async function openRemoteClient(
  root: string,
  project: ForgeProject,
  target: string,
  env: NodeJS.ProcessEnv,
): Promise<TrackerClient> {
  const openedAt = Date.now();
  const { kind, host, apiRoot, path } = project;
  const token = apiRoot ? await findToken(project, env) : undefined;
  const quickMs = QUICK_MS - (Date.now() - openedAt);
  const timeoutMs = Math.max(Number(env.WAVEGATE_TRACKER_TIMEOUT_MS) || DEFAULT_TIMEOUT_MS, 1);
  const notes = token
    ? []
    : [`Not connected to ${host}, so changes to issues are queued. ${howToConnect(project)}`];

  const note = (text: string): void => {
    if (!notes.includes(text)) notes.push(text);
  };

  const outbox = new Outbox(root, target, note);
  const budgetOf = (ms: number): TimeBudget => ({ deadline: Date.now() + ms, timeoutMs });

  let renewed: Promise<string | undefined> | undefined;

  const connect = async (budget: TimeBudget): Promise<ServiceTracker> => {
    if (!token || !apiRoot) {
      throw new TrackerError("unauthorized", `There is no token for ${host}.`);
    }

    const sendAs = (value: string, request: HttpRequest): ReturnType<Transport> => {
      const headers = { ...request.headers, authorization: `Bearer ${value}` };
      const asSent = value === token.value ? request : { ...request, headers };
      return createTransport(apiRoot, value, budget)(asSent);
    };
    const send: Transport = async (request) => {
      const used = (await renewed) ?? token.value;
      return sendAs(used, request).catch(async (cause) => {
        const isRejected = cause instanceof TrackerError && cause.details.status === 401;
        if (!isRejected || token.source !== "glab") throw cause;

        renewed ??= renewGlabToken(project, env, Math.min(timeoutMs, budget.deadline - Date.now()));
        const fresh = await renewed;
        if (!fresh || fresh === used) throw cause;
        return sendAs(fresh, request);
      });
    };

    // Adds to each request a memory of rate limits, and advice if the token is rejected.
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

    if (kind === "github") {
      const { githubTracker } = await import("./github/github-tracker.ts");
      return githubTracker(transport, apiRoot, path, token);
    }

    const { gitlabTracker } = await import("./gitlab/gitlab-tracker.ts");
    return gitlabTracker(transport, apiRoot, path, token);
  };

  let sending: Promise<unknown> | undefined;

  const send = ({ quick, patient }: SendOptions = {}): ReturnType<typeof sendQueued> => {
    const budget = budgetOf(quick ? quickMs : 3 * timeoutMs);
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

  const withCache = (found: TrackerSnapshot): TrackerSnapshot => {
    if (!found.issues) return { ...found, ...readCachedIssues(root, target) };

    cacheIssues(root, target, found.issues, found.partial);
    return found;
  };

  const backlog = async (options: BacklogOptions): Promise<Backlog> => {
    const budget = budgetOf(quickMs);
    const found = await connect(budget).then(
      async (tracker) => {
        // Writes that are on their way get a head start, so that the list shows them.
        await Promise.race([sending, sleep(quickMs / 2, undefined, { ref: false })]);
        return readSnapshot(tracker, options.branch);
      },
      (cause): TrackerSnapshot => ({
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
    list: async (query) => readAllIssues(await connect(budgetOf(Number.POSITIVE_INFINITY)), query),
    show: async (number) => readIssueWithComments(await connect(budgetOf(3 * timeoutMs)), number),
    async get(number) {
      try {
        return await readIssueWithComments(await connect(budgetOf(quickMs)), number);
      } catch (cause) {
        if (cause instanceof TrackerError && cause.kind === "refused") return undefined;
        const cached = readCachedIssues(root, target)?.issues.find(
          (issue) => issue.number === number,
        );
        return cached && { ...cached, comments: [] };
      }
    },
    whyNotWorkable: (number) =>
      objectionTo(connect(budgetOf(quickMs)).then((tracker) => tracker.get(number))),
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
    service: async () => (await connect(budgetOf(3 * timeoutMs))).service,
    labelNames: async () => (await connect(budgetOf(3 * timeoutMs))).service.labelNames(),
  };
}
