// `npm run bench [name…]`: runs each `<name>.bench.mjs` here, one after the other.
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import launcher from "../../scripts/launcher/dist.cjs";
import { install } from "../install.mjs";

const folder = fileURLToPath(new URL(".", import.meta.url));
install(folder, ["--ignore-scripts"]);
launcher.ensureDist();

// Loading certificates would add the same time to every Node start, and so flatter each ratio.
delete process.env.NODE_EXTRA_CA_CERTS;

const wanted = process.argv.slice(2);
process.stdout.write(
  `Node ${process.version}, ${process.platform}, ${cpus().length} × ${cpus()[0]?.model}\n`,
);
for (const file of readdirSync(folder).filter((name) => name.endsWith(".bench.mjs"))) {
  const name = file.replace(".bench.mjs", "");
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  process.stdout.write(`\n## ${name}\n`);
  await (await import(`./${file}`)).default();
}
