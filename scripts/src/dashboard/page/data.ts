import { createContext } from "preact";
import { useContext, useEffect, useState } from "preact/hooks";
import { type Params, resourceKey } from "../resource-key.ts";
import type { ErrorReply, ResourceTypes, Stamps } from "../views.ts";

export type Connection = "connecting" | "live" | "lost";

/** Set in an exported file, which holds its data and has no server. */
export const exportedAt = document.documentElement.dataset.exported;
const NO_STAMPS: Stamps = { journals: "", records: "" };
export const StampsContext = createContext(NO_STAMPS);

const token = new URLSearchParams({
  token: new URLSearchParams(location.search).get("token") ?? "",
});
const failure = (code: string, message: string, hint: string): ErrorReply => ({
  error: { code, message, hint },
});

export const isErrorReply = (answer: object): answer is ErrorReply => "error" in answer;

async function load<T>(key: string): Promise<T | ErrorReply> {
  if (exportedAt) {
    const text = document.getElementById(key)?.textContent;
    const hint =
      "Only the newest sessions are exported in full. For the rest, run: wavegate dashboard";
    return text ? JSON.parse(text) : failure("not-exported", "This file does not hold that.", hint);
  }
  try {
    return await (await fetch(`/api/${key}&${token}`)).json();
  } catch {
    return failure(
      "offline",
      "The dashboard's server does not answer.",
      "Run wavegate dashboard, and open its address.",
    );
  }
}

/** Follows the server's events. */
export function useLive(): { stamps: Stamps; connection: Connection } {
  const [stamps, setStamps] = useState(NO_STAMPS);
  const [connection, setConnection] = useState<Connection>("connecting");
  useEffect(() => {
    if (exportedAt) return undefined;

    let events: EventSource | undefined;

    // A browser allows six connections to one server, so a hidden tab closes its event stream.
    const listen = (): void => {
      events?.close();
      if (document.hidden && events) return;

      events = new EventSource(`/api/events?${token}`);
      events.onerror = () => setConnection("lost");
      events.onmessage = ({ data }) => {
        setConnection("live");
        setStamps(JSON.parse(data));
      };
    };

    listen();
    document.addEventListener("visibilitychange", listen);
    return () => {
      document.removeEventListener("visibilitychange", listen);
      events?.close();
    };
  }, []);

  return { stamps, connection };
}

/**
 * Loads a resource, and again when its files change. What is shown stays until the new answer is
 * there.
 */
export function useResource<Name extends keyof ResourceTypes>(
  name: Name,
  params?: Params,
): ResourceTypes[Name] | ErrorReply | undefined {
  const { journals, records } = useContext(StampsContext);
  const key = resourceKey(name, params);
  const stamp = name === "history" || name === "learnings" ? records : `${journals} ${records}`;
  const [loaded, setLoaded] = useState<{
    key: string;
    requestedAt: number;
    answer: ResourceTypes[Name] | ErrorReply;
  }>();

  useEffect(() => {
    const requestedAt = performance.now();
    // Answers may arrive out of order. A late one is still shown, unless a newer one already is.
    load<ResourceTypes[Name]>(key).then((answer) =>
      setLoaded((last) =>
        last && last.requestedAt > requestedAt ? last : { key, requestedAt, answer },
      ),
    );
  }, [key, stamp]);

  return loaded?.key === key ? loaded.answer : undefined;
}
