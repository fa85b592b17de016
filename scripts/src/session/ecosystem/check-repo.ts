import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { messageOf } from "../../errors/causes.ts";
import { gitIfAny } from "../../git/git.ts";
import { maskCredentials } from "../../secrets/mask-credentials.ts";
import { ISSUES_DIR } from "../../store/layout.ts";
import { clip, oneLine } from "../../text/phrases.ts";
import { priorityOf } from "../../tracker/labels.ts";
import { openLocalClient } from "../../tracker/local/local-client.ts";
import { userPath } from "../../vault/locate-vault.ts";

interface Checkout {
  path: string;
  branch: string;
  dirty_count: number;
  /** Against the upstream as it was last fetched. */
  ahead: number;
  behind: number;
  last_commit: string | null;
  /**
   * Open issues of critical or high priority; null where they live on a service, which would need
   * credentials.
   */
  pressing_issues: { number: number; title: string }[] | null;
}

export type RepoHealth = { name: string } & (
  | ({ status: "ok" } & Checkout)
  | { status: "missing" | "unreadable"; detail: string }
);

/**
 * Finds the checkout that an entry names: a path, or the name of a folder beside this project or in
 * ~/Projects. Of `owner/name` and of a URL, only the name is used.
 */
function locate(root: string, entry: string): string | undefined {
  const name = entry.replace(/(?:\.git)?[\\/]*$/, "").replace(/.*[\\/:]/, "");
  const isPath = /^[.~/$]|^[a-z]:[\\/]/i.test(entry);
  const parents = isPath ? [] : [dirname(root), join(homedir(), "Projects")];
  const byName = parents.map((parent) => join(parent, name));
  return [userPath(root, entry), ...byName].find((folder) => existsSync(join(folder, ".git")));
}

async function pressingIssues(path: string): Promise<Checkout["pressing_issues"]> {
  if (!existsSync(join(path, ISSUES_DIR))) return null;
  return (await openLocalClient(path).list({ state: "open" }))
    .filter(({ labels }) => /critical|high/.test(priorityOf(labels) ?? ""))
    .slice(0, 5)
    .map(({ number, title }) => ({ number, title: clip(oneLine(title), 100) }));
}

async function readCheckout(path: string, timeoutMs: number): Promise<Checkout> {
  const [status, commit, issues] = await Promise.all([
    gitIfAny(path, ["-c", "core.fsmonitor=false", "status", "--porcelain=v2", "--branch"], {
      timeoutMs,
    }),
    gitIfAny(path, ["log", "-1", "--no-show-signature", "--format=%h %cs %s"], { timeoutMs }),
    pressingIssues(path),
  ]);
  if (status === undefined) {
    throw new Error(`git status failed in ${path}, or took over ${timeoutMs} ms.`);
  }

  const [, ahead = 0, behind = 0] = /^# branch\.ab \+(\d+) -(\d+)/m.exec(status) ?? [];
  return {
    path,
    branch: /^# branch\.head (.*)/m.exec(status)?.[1] ?? "",
    dirty_count: status.split("\n").filter((line) => !line.startsWith("#")).length,
    ahead: Number(ahead),
    behind: Number(behind),
    last_commit: commit ? clip(commit, 100) : null,
    pressing_issues: issues,
  };
}

/** Reads a related repository's checkout on this machine. Nothing is fetched. */
export async function checkRepo(
  root: string,
  entry: string,
  timeoutMs: number,
): Promise<RepoHealth> {
  const name = maskCredentials(entry);
  try {
    const path = locate(root, entry);
    if (!path) {
      return {
        name,
        status: "missing",
        detail: "No checkout is at that path, beside this project or in ~/Projects.",
      };
    }

    return { name, status: "ok", ...(await readCheckout(path, timeoutMs)) };
  } catch (cause) {
    return { name, status: "unreadable", detail: messageOf(cause) };
  }
}
