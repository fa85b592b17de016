/**
 * The first line of a task's prompt. It is how a hook learns which task an agent was launched for.
 */
export const markerLine = (session: string, task: string): string =>
  `[wavegate session=${session} task=${task}]`;

export function readMarker(prompt: string): { session: string; task: string } | undefined {
  const [, session, task] = /\[wavegate session=([\w-]+) task=([\w.-]+)\]/.exec(prompt) ?? [];
  return session && task ? { session, task } : undefined;
}

/** The second line of a task's prompt. A hook puts the brief itself in its place. */
export const pointerTo = (brief: string): string => `Read your brief and do what it says: ${brief}`;
