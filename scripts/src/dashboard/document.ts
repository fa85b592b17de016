import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import { messageOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { pluginPath } from "../process/plugin.ts";

export interface PageDocument {
  html: string;
  /** The Content Security Policy. It allows the page's own script and style, and nothing else. */
  policy: string;
}

type Launcher = typeof import("../../launcher/page.cjs");

const ICON = encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" fill="none" stroke="#2f6fed" stroke-width="3" stroke-linecap="round"><path d="M2 8q3.5-5 7 0t7 0M2 16q3.5-5 7 0t7 0M21 3v18"/></svg>',
);

const hashOf = (text: string): string =>
  `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

function loadBundle(): ReturnType<Launcher["ensurePage"]> {
  const launcher = pluginPath("scripts", "launcher", "page.cjs");
  try {
    return (createRequire(launcher)(launcher) as Launcher).ensurePage();
  } catch (cause) {
    throw new WavegateError(
      "setup-failed",
      `The dashboard's page could not be built: ${messageOf(cause)}`,
      { hint: `Run npm ci in ${pluginPath()}, then the same command again.` },
    );
  }
}

/**
 * One resource of an export, which the page parses only when it is shown. With `<` escaped, no text
 * in the data can end the element.
 */
function dataElement([key, data]: [string, unknown]): string {
  const json = JSON.stringify(data).replaceAll("<", "\\u003c");
  return `<script type="application/json" id="${key.replaceAll("&", "&amp;")}">${json}</script>\n`;
}

/** The whole page as one document. With `embedded` it needs no server, and may reach none. */
export function pageDocument(embedded?: Map<string, unknown>): PageDocument {
  const { script, style } = loadBundle();
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    "img-src data:",
    `connect-src ${embedded ? "'none'" : "'self'"}`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");

  const html = `<!doctype html>
<html lang="en"${embedded ? ` data-exported="${new Date().toISOString()}"` : ""}>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Wavegate</title>
<link rel="icon" href="data:image/svg+xml,${ICON}">
<style>${style}</style>
</head>
<body>
<div id="app"></div>
<noscript>The dashboard needs JavaScript. In a terminal, try: wavegate sessions list</noscript>
${[...(embedded ?? [])].map(dataElement).join("")}<script>${script}</script>
</body>
</html>
`;

  return { html, policy };
}
