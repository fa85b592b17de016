import { unreachable } from "../errors/causes.ts";
import { oneLine } from "../text/phrases.ts";
import { applyPullRequest } from "./apply-pull-request.ts";
import { inertBody, inertTitle } from "./inert-text.ts";
import { inProjectSpelling } from "./label-spelling.ts";
import { priorityOf, sameLabel, statusChange, statusOf } from "./labels.ts";
import { hasMarker, markerFor, taskHashMarker, withMarkers } from "./marker.ts";
import { TrackerError } from "./tracker-error.ts";
import type { Issue, IssueQuery, Service, Tracker } from "./types.ts";
import type { AppliedWrite, IssueRef, TrackerWrite, WriteOf } from "./write.ts";

/** How far this machine's clock may be ahead of the service's. */
const CLOCK_SKEW_MS = 24 * 60 * 60 * 1000;

interface WriteContext {
  tracker: Tracker;
  /** The repository's pull request template, if it has one. */
  template(): string | undefined;
  /** The number of the issue that an earlier write created. */
  createdBy(key: string): number | undefined;
  /** When this write was first sent. Undefined on the first attempt. */
  firstSentAt?: number;
  /**
   * Called after checking that the write was not made before, just ahead of the request that makes
   * it.
   */
  beforeSend(): void;
}

function appliedTo({ number, url, file }: Issue, message: string): AppliedWrite {
  return { number, url, message, ...(file && { file }) };
}

function numberOf(issue: IssueRef, { createdBy }: WriteContext): number {
  const number = typeof issue === "number" ? issue : createdBy(issue.createdBy);
  if (number === undefined) {
    throw new TrackerError("refused", "The issue that it names was not created.");
  }
  return number;
}

function serviceOf({ service }: Tracker, feature: string): Service {
  if (service) return service;
  throw new TrackerError(
    "refused",
    `The local tracker has no ${feature}. They need a GitHub or GitLab remote.`,
  );
}

/**
 * Finds the issue whose body has a marker, looking back as far as `since`. It pages through the
 * list, because the services' search lags behind their writes.
 */
async function findMarked(
  tracker: Tracker,
  query: IssueQuery,
  marker: string,
  since: number,
): Promise<Issue | undefined> {
  for await (const { issues } of tracker.pages(query)) {
    const found = issues.find(({ body }) => hasMarker(body, marker));
    const oldest = issues.at(-1);
    if (found || (oldest && Date.parse(oldest.created_at) < since)) return found;
  }
  return undefined;
}

/** The labels of a new issue, with the priority of the issue in `priorityFrom` if it has one. */
async function labelsFor(
  { labels, priorityFrom }: WriteOf<"create">,
  tracker: Tracker,
): Promise<string[]> {
  if (priorityFrom === undefined) return labels;

  const original = await tracker.get(priorityFrom).catch((cause) => {
    // If the original was deleted, file the carryover issue anyway. If it is only unreachable,
    // throw, so that the write is tried again later.
    if (cause instanceof TrackerError && cause.kind !== "refused") throw cause;
  });
  const priority = priorityOf(original?.labels ?? []);

  return priority
    ? labels.map((label) => (priorityOf([label]) ? `priority:${priority}` : label))
    : labels;
}

/** Local issue files notify nobody, so only a service needs inert text. */
function safeBody({ service }: Tracker, body: string): string {
  return service ? inertBody(body) : body;
}

async function create(write: WriteOf<"create">, context: WriteContext): Promise<AppliedWrite> {
  const { key, title, body, taskHash } = write;
  const { tracker, firstSentAt } = context;
  if (!oneLine(title)) throw new TrackerError("refused", "An issue needs a title.");

  const marker = markerFor(key);
  const taskMarker = taskHash && taskHashMarker(taskHash);
  // A write that this machine has never sent is looked for on the newest page only.
  const since = firstSentAt === undefined ? Number.POSITIVE_INFINITY : firstSentAt - CLOCK_SKEW_MS;
  let issue = await findMarked(tracker, { state: "all" }, marker, since);

  if (!issue && taskMarker) {
    const carryovers = { state: "open", label: "type:carryover" } as const;
    const same = await findMarked(tracker, carryovers, taskMarker, 0);
    if (same) {
      await comment({ key, kind: "comment", issue: same.number, body }, context);
      return appliedTo(
        same,
        `#${same.number} is already open for this task; it got the news as a comment.`,
      );
    }
  }

  if (!issue) {
    const labels = await inProjectSpelling(tracker, await labelsFor(write, tracker));
    context.beforeSend();
    issue = await tracker.create({
      title: tracker.service ? inertTitle(title) : oneLine(title),
      body: withMarkers(safeBody(tracker, body), taskMarker ? [taskMarker, marker] : [marker]),
      labels,
    });
  }

  const wanted = write.labels.join(", ");
  const dropped =
    wanted && issue.labels.length === 0 ? ` Its labels were not kept: ${wanted}.` : "";
  return appliedTo(issue, `Created #${issue.number}.${dropped}`);
}

async function comment(write: WriteOf<"comment">, context: WriteContext): Promise<AppliedWrite> {
  const { tracker } = context;
  const issue = await tracker.get(numberOf(write.issue, context));
  const marker = markerFor(write.key);
  const text =
    write.link === undefined ? write.body : `${write.body} #${numberOf(write.link, context)}.`;

  const comments = await tracker.comments(issue.number);
  if (!comments.some(({ body }) => hasMarker(body, marker))) {
    context.beforeSend();
    await tracker.comment(issue.number, withMarkers(safeBody(tracker, text), [marker]));
  }

  return appliedTo(issue, `Commented on #${issue.number}.`);
}

async function changeStatus(
  write: WriteOf<"status" | "close">,
  context: WriteContext,
): Promise<AppliedWrite> {
  const issue = await context.tracker.get(numberOf(write.issue, context));
  if (write.kind === "status" && write.onlyFrom && statusOf(issue.labels) !== write.onlyFrom) {
    return appliedTo(issue, `#${issue.number} keeps its status.`);
  }

  const open = issue.state === "open";
  // A closed issue gets no status label, even if a merge closed it while this write was queued.
  const status = write.kind === "status" && open ? write.status : null;
  const change = { ...statusChange(issue.labels, status), close: write.kind === "close" && open };

  const { add = [], remove = [] } = write.relabel ?? {};
  change.add.push(
    ...add.filter((label) => !issue.labels.some((present) => sameLabel(present, label))),
  );
  change.remove.push(
    ...issue.labels.filter((present) => remove.some((label) => sameLabel(present, label))),
  );

  change.add = await inProjectSpelling(context.tracker, change.add, issue.labels);
  await context.tracker.change(issue.number, { ...change, marker: markerFor(write.key) });
  if (write.kind === "close" || !open) return appliedTo(issue, `#${issue.number} is closed.`);

  const outcome = status ? `is at status:${status}` : "has no status";
  return appliedTo(issue, `#${issue.number} ${outcome}.`);
}

async function createLabel(
  { name, color, description }: WriteOf<"label">,
  service: Service,
): Promise<AppliedWrite> {
  const exists = (await service.labelNames()).some((known) => sameLabel(known, name));
  if (!exists) await service.createLabel({ name, color, description });
  return { number: null, url: null, message: `Created the label ${name}.` };
}

/** Makes one write, unless the tracker shows that it has been made. */
export async function applyWrite(
  write: TrackerWrite,
  context: WriteContext,
): Promise<AppliedWrite> {
  switch (write.kind) {
    case "create":
      return create(write, context);
    case "comment":
      return comment(write, context);
    case "status":
    case "close":
      return changeStatus(write, context);
    case "pull-request":
      return applyPullRequest(
        write,
        serviceOf(context.tracker, "pull requests"),
        context.template(),
      );
    case "label":
      return createLabel(write, serviceOf(context.tracker, "labels to set up"));
    default:
      return unreachable(write);
  }
}
