/** Services whose issues Wavegate cannot reach. */
const OTHER_SERVICES: [host: RegExp, name: string][] = [
  [/(^|\.)bitbucket\./, "Bitbucket"],
  [/(^|\.)(dev\.azure|visualstudio)\.com$/, "Azure DevOps"],
  [/(^|\.)codeberg\.org$/, "Codeberg"],
  [/(^|\.)(gitea|forgejo)\./, "Gitea or Forgejo"],
  [/(^|\.)sr\.ht$/, "SourceHut"],
  [/^git-codecommit\..*\.amazonaws\.com$/, "CodeCommit"],
  [/\.googlesource\.com$/, "Gerrit"],
  [/(^|\.)gitee\.com$/, "Gitee"],
];

export const otherServiceAt = (host: string): string | undefined =>
  OTHER_SERVICES.find(([pattern]) => pattern.test(host))?.[1];

/** The service that a host's name gives away. */
export function serviceNamedBy(host: string): "github" | "gitlab" | undefined {
  if (/\.ghe\.com$|(^|[.-])(github|ghe)[.-]/.test(host)) return "github";
  return /gitlab|^(salsa\.debian|invent\.kde|framagit|code\.videolan)\.org$/.test(host)
    ? "gitlab"
    : undefined;
}
