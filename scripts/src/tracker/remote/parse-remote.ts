export interface Remote {
  /**
   * With the port for http and https. An SSH port says nothing about the API, so it is left out.
   */
  host: string;
  /** Such as `group/subgroup/project`. */
  path: string;
}

/** Other names of the two public services, such as those for SSH over port 443. */
const ALIASES = new Map([
  ["www.github.com", "github.com"],
  ["ssh.github.com", "github.com"],
  ["www.gitlab.com", "gitlab.com"],
  ["altssh.gitlab.com", "gitlab.com"],
]);

// Git's scp-like form, `[user@]host:path`. A single letter before the colon is a Windows drive.
const SCP_FORM = /^(?:[^/]*@)?(\[[^\]/]+\]|[^:/\\]{2,}):(?!\/\/|:)(.*)$/;

/** The host and project of a git URL, without its credentials; undefined for a folder. */
export function parseRemote(
  typed: string,
  resolveAlias = (host: string): string => host,
): Remote | undefined {
  const scp = typed.includes("://") ? null : SCP_FORM.exec(typed.trim());
  const [, scpHost, scpPath] = scp ?? [];

  try {
    const url = new URL(scpHost ? `ssh://${scpHost}/${scpPath}` : typed);
    if (!/^(https?|ssh|git|git\+ssh|ssh\+git):$/.test(url.protocol)) return undefined;

    const named = (url.protocol.startsWith("http") ? url.host : url.hostname).toLowerCase();
    const host = url.protocol.includes("ssh") ? resolveAlias(named) : named;
    const path = decodeURIComponent(url.pathname).replace(/^\/+|(\.git)?\/*$/g, "");
    return host && path.includes("/") ? { host: ALIASES.get(host) ?? host, path } : undefined;
  } catch {
    return undefined;
  }
}
