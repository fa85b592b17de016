import type { JSX } from "preact";
import type { ScreenView } from "../../views.ts";

/** Before, after and diff side by side. A picture takes the whole width while it has the focus. */
export function Screens({ screens }: { screens: ScreenView[] }): JSX.Element {
  return (
    <>
      {screens.map(({ name, outcome, isSame, pictures }) => (
        <details class="screen" key={name} open={!isSame}>
          <summary>
            <strong>{name}</strong> {outcome}
          </summary>
          <div class="pictures">
            {pictures.map(({ label, url }) => (
              <button type="button" key={label}>
                {url ? label : `${label}: no longer kept, or too large`}
                {url && <img src={url} alt={`${name}, ${label}`} />}
              </button>
            ))}
          </div>
        </details>
      ))}
    </>
  );
}
