/** An install would rewrite the linked environment, and leave it pointing at a deleted copy. */
const INSTALLS =
  /\b(?:pip[\d.]*|poetry|pdm|pipenv|flit|uv|bundle|maturin|setup\.py)\s+(?:-\S+\s+)*(?:install|sync|develop)\b/;

export const installsPackages = (command: string): boolean => INSTALLS.test(command);

/** The command with the copy's path wherever it spells out the root's. */
export function commandForCopy(command: string, root: string, copy: string): string {
  const path = new RegExp(`(?<![\\w./-])${root.replace(/[^\w/]/g, "\\$&")}(?![\\w.-])`, "g");
  return command.replace(path, () => copy);
}
