import { Diff2HtmlUI } from "diff2html/lib-esm/ui/js/diff2html-ui-slim";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { DiffView } from "../../views.ts";

const OPTIONS = {
  drawFileList: false,
  fileListToggle: false,
  fileContentToggle: false,
  stickyFileHeaders: false,
  synchronisedScroll: false,
  wrapLines: true,
};

/**
 * The only place where HTML is built from data. diff2html escapes it, and the Content Security
 * Policy is the second line of defence.
 */
export function Diff({ diff: { files, note } }: { diff: DiffView }): JSX.Element {
  const target = useRef<HTMLDivElement>(null);
  // Every change to the session brings a new answer. Drawing the same diff again would drop the
  // reader's selection.
  const content = JSON.stringify(files);
  useEffect(() => {
    if (target.current) new Diff2HtmlUI(target.current, JSON.parse(content), OPTIONS).draw();
  }, [content]);

  return (
    <>
      {note && <p class="dim">{note}</p>}
      <div class="diff" ref={target} />
    </>
  );
}
