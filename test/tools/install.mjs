// Makes the tools in this folder usable from the project's root, for `npx vitest` and the like.
import { installTools } from "../install.mjs";

const { npm_command, npm_config_omit, _PACOTE_NO_PREPARE_ } = process.env;
// npm also runs `prepare` to pack the project, or to install it from git. Neither needs the tools.
const isDeveloping =
  ["ci", "install"].includes(npm_command) &&
  !_PACOTE_NO_PREPARE_ &&
  !npm_config_omit?.includes("dev");

if (isDeveloping || !process.argv.includes("--after-install")) installTools();
