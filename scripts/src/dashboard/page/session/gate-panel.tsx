import type { JSX } from "preact";
import type { Diagnostic } from "../../../gate/types.ts";
import { elapsed } from "../../../text/duration.ts";
import { count } from "../../../text/phrases.ts";
import type { GateDetail, GateView, SessionDetail } from "../../views.ts";
import { useResource } from "../data.ts";
import { dateTime } from "../format.ts";
import { Badge, Chips, Loaded, Log, PanelSection } from "../parts.tsx";
import { Panel } from "./panel.tsx";
import { Screens } from "./screens.tsx";

export function gateTitle({ variant }: GateView): string {
  const name = variant.replace(/-gate$/, "");
  return name ? `${name.charAt(0).toUpperCase()}${name.slice(1)} gate` : "Gate";
}

function Diagnostics({ diagnostics }: { diagnostics: Diagnostic[] }): JSX.Element {
  return (
    <ul class="diagnostics">
      {diagnostics.map(({ file, line, test, message }, index) => (
        <li key={index}>
          {file && <code>{line === null ? file : `${file}:${line}`}</code>}{" "}
          {test && <strong>{test}</strong>}
          <pre>{message}</pre>
        </li>
      ))}
    </ul>
  );
}

function Check({ check }: { check: GateDetail["checks"][number] }): JSX.Element {
  const {
    name,
    status,
    command,
    total,
    passed,
    errors,
    warnings,
    cached,
    blocking,
    note,
    diagnostics,
    log,
    tail,
  } = check;

  const details = [
    check.measure,
    total !== null && passed !== null && `${passed} of ${total} passed`,
    errors && count(errors, "error"),
    warnings && count(warnings, "warning"),
    status === "fail" && !blocking && "does not block",
    cached ? "from a receipt for the same files" : status !== "skip" && elapsed(check.durationMs),
  ];

  return (
    <li>
      <Badge word={status} /> <strong>{name}</strong>{" "}
      <small>{details.filter(Boolean).join(", ")}</small>
      {command && (
        <p>
          <code>{command}</code>
        </p>
      )}
      {note && <p class="dim">{note}</p>}
      <Diagnostics diagnostics={diagnostics} />
      <Screens screens={check.screens} />
      <Log
        title="Log"
        excerpt={log ?? { text: tail, clipped: true }}
        open={status === "fail" && diagnostics.length === 0}
      />
    </li>
  );
}

function Checks({ session, index }: { session: string; index: string }): JSX.Element {
  return (
    <Loaded answer={useResource("gate", { session, gate: index })}>
      {({ checks, findings, notes }) => (
        <>
          <PanelSection title="Checks">
            <ul class="boxes">
              {checks.map((check) => (
                <Check key={check.name} check={check} />
              ))}
            </ul>
          </PanelSection>
          {findings.length > 0 && (
            <PanelSection title="Secrets and debug artifacts in added lines">
              <Diagnostics diagnostics={findings} />
            </PanelSection>
          )}
          {notes.map((note) => (
            <p class="dim" key={note}>
              {note}
            </p>
          ))}
        </>
      )}
    </Loaded>
  );
}

export function GatePanel({
  session,
  gate,
  index,
}: {
  session: SessionDetail;
  gate: GateView;
  index: string;
}): JSX.Element {
  const { wave, passed, at, durationMs, failed } = gate;
  const facts = [wave !== null && `wave ${wave}`, at && dateTime(at), elapsed(durationMs)];
  return (
    <Panel
      session={session.id}
      title={gateTitle(gate)}
      status={passed ? "passed" : "failed"}
      facts={facts}
    >
      {session.source === "journal" ? (
        <Checks session={session.id} index={index} />
      ) : (
        <PanelSection title={failed.length > 0 ? "Failed checks" : "Checks"}>
          <Chips items={failed} />
          <p class="dim">A record keeps no diagnostics or logs.</p>
        </PanelSection>
      )}
    </Panel>
  );
}
