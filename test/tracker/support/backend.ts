import type { startServer } from "./server.ts";

export interface Seed {
  title: string;
  body?: string;
  labels?: string[];
}

interface StoredIssue {
  title: string;
  body: string;
  labels: string[];
  open: boolean;
  comments: string[];
}

interface StoredPull {
  title: string;
  body: string;
  draft: boolean;
}

/**
 * A service as a test sees it from behind: what it holds, without going through the code under
 * test.
 */
export interface Backend {
  server: Awaited<ReturnType<typeof startServer>>;
  remote: string;
  env: NodeJS.ProcessEnv;
  seed(issue: Seed): Promise<void>;
  /** Open issues, too many to file one by one. Issue 1 is the oldest, and the only critical one. */
  seedMany(amount: number): void;
  /** A milestone "v2", and CI on `main` where the job "unit" fails and "lint" passes. */
  seedExtras(): Promise<void>;
  /** Oldest first. */
  issues(): Promise<StoredIssue[]>;
  pulls(): Promise<StoredPull[]>;
  labels(): Promise<string[]>;
}

export function manyIssues(amount: number) {
  return Array.from({ length: amount }, (_, at) => {
    const time = new Date(Date.UTC(2025, 0, 1) + at * 60_000).toISOString();
    const labels = at === 0 ? ["priority:critical"] : [];
    return { number: at + 1, title: `Issue ${at + 1}`, labels, created_at: time, updated_at: time };
  });
}
