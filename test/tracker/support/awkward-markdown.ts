import fc from "fast-check";

const PIECES = [
  ...[
    "\n",
    "\n",
    "\n",
    "\n\n",
    "\n\n",
    " ",
    "  ",
    "    ",
    "\t",
    "- ",
    "* ",
    "1. ",
    "> ",
    "# ",
    "---",
    "word",
    "_",
    "|",
    ": ",
    '"',
    "é",
  ],
  ...["`", "``", "```", "```", "````", "```js", "~~~", "\\", "$$", "{{", "{%"],
  ...[
    "<div>",
    "<pre>",
    "<script>",
    "<!--",
    "-->",
    "<?",
    "<!-- prettier-ignore-end -->",
    "<!-- wavegate-comment: x -->",
  ],
  ...["@bob", "@bob", "/close", "Closes #1"],
];

/** Markdown with blocks left open, and everything that a service or a formatter acts on. */
export const awkwardMarkdown = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 16, size: "max" })
  .map((pieces) => pieces.join(""));
