import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { ProjectView } from "../views.ts";
import { type Connection, exportedAt, StampsContext, useLive, useResource } from "./data.ts";
import { dateTime } from "./format.ts";
import { HistoryPage } from "./history/history-page.tsx";
import { LearningsPage } from "./history/learnings-page.tsx";
import { Empty, Loaded } from "./parts.tsx";
import { linkTo, type Route, useRoute } from "./route.ts";
import { SessionPage } from "./session/session-page.tsx";
import { ThemeContext, useTheme } from "./theme.ts";

const TABS = { session: "Session", history: "History", learnings: "Learnings" };
const CONNECTIONS: Record<Connection, string> = {
  connecting: "Connecting",
  live: "Live",
  lost: "Not connected",
};

function NoSession(): JSX.Element {
  return (
    <Empty title="No session here yet">
      <p>
        Type <code>/wavegate:session</code> in your editor to start one.{" "}
        {!exportedAt && "This page shows it as soon as it begins."}
      </p>
      <p>
        To see a whole session first, with no model, run <code>wavegate demo</code>.
      </p>
    </Empty>
  );
}

function Sessions({
  overview: { open, latest },
  route,
}: {
  overview: ProjectView;
  route: Route;
}): JSX.Element {
  const shown = route.session ?? latest;
  const others = open.filter(({ id }) => id !== shown);
  if (shown === null) return <NoSession />;

  return (
    <>
      {others.map(({ id, goal }) => (
        <p class="notice busy" key={id}>
          Open now: <a href={linkTo({ session: id })}>{goal ?? id}</a>
        </p>
      ))}
      <SessionPage id={shown} route={route} />
    </>
  );
}

function Frame({
  connection,
  onTheme,
  isDark,
}: {
  connection: Connection;
  onTheme(): void;
  isDark: boolean;
}): JSX.Element {
  const route = useRoute();
  const overview = useResource("overview");
  const view = route.view === "history" || route.view === "learnings" ? route.view : "session";
  const project = overview && "project" in overview ? overview.project : "";
  useEffect(() => {
    document.title = [TABS[view], project, "Wavegate"].filter(Boolean).join(" · ");
  }, [view, project]);
  useEffect(() => scrollTo(0, 0), [view]);

  return (
    <>
      <header class="top">
        <span class="brand">
          <svg viewBox="0 0 24 24" aria-hidden="true">
            <path d="M2 8q3.5-5 7 0t7 0M2 16q3.5-5 7 0t7 0M21 3v18" />
          </svg>
          Wavegate <span class="project">{project}</span>
        </span>
        <nav aria-label="Views">
          {Object.entries(TABS).map(([name, label]) => (
            <a
              key={name}
              href={linkTo({ view: name })}
              aria-current={name === view ? "page" : undefined}
            >
              {label}
            </a>
          ))}
        </nav>
        <span class={`connection ${exportedAt ? "exported" : connection}`} role="status">
          {exportedAt ? `Exported ${dateTime(exportedAt)}` : CONNECTIONS[connection]}
        </span>
        <button
          type="button"
          class="theme"
          aria-label="Dark theme"
          aria-pressed={isDark}
          onClick={onTheme}
        >
          <svg viewBox="0 0 16 16" aria-hidden="true">
            <circle cx="8" cy="8" r="6.5" fill="none" stroke-width="1.5" />
            <path d="M8 1.5a6.5 6.5 0 0 1 0 13z" />
          </svg>
        </button>
      </header>
      <main>
        {view === "history" && <HistoryPage />}
        {view === "learnings" && <LearningsPage />}
        {view === "session" && (
          <Loaded answer={overview}>{(data) => <Sessions overview={data} route={route} />}</Loaded>
        )}
      </main>
    </>
  );
}

export function App(): JSX.Element {
  const { stamps, connection } = useLive();
  const [theme, toggleTheme] = useTheme();
  // The first event comes at once. Waiting for it spares loading everything twice.
  const isReady = exportedAt || connection !== "connecting";

  return (
    <StampsContext.Provider value={stamps}>
      <ThemeContext.Provider value={theme}>
        {isReady && (
          <Frame connection={connection} onTheme={toggleTheme} isDark={theme === "dark"} />
        )}
      </ThemeContext.Provider>
    </StampsContext.Provider>
  );
}
