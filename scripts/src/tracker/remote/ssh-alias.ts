import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import picomatch from "picomatch";
import { parse } from "ssh-config";
import { listIfPresent, readIfPresent } from "../../store/files.ts";

const MOST_NESTING = 5;
/** `github.com-work`, `gitlab_home`: how people name the alias for a second account. */
const NAMED_FOR_SERVICE = /^(github|gitlab)(?:\.com)?(?:[-_][\w-]*)?$/;

/** An SSH configuration with each `Include` replaced by the files that it names. */
function readWithIncludes(file: string, home: string, depth = 0): string {
  const text = depth < MOST_NESTING ? (readIfPresent(file) ?? "") : "";
  return text.replace(/^[ \t]*Include[ \t=]+(.+)$/gim, (_, patterns: string) =>
    patterns
      .trim()
      .split(/\s+/)
      .map((pattern) =>
        resolve(
          home,
          ".ssh",
          pattern.replaceAll('"', "").replace(/^~/, () => home),
        ),
      )
      .flatMap((path) =>
        listIfPresent(dirname(path))
          .filter((name) => picomatch.isMatch(name, basename(path)))
          .sort()
          .map((name) => readWithIncludes(join(dirname(path), name), home, depth + 1)),
      )
      .join("\n"),
  );
}

function configuredHostName(alias: string, home: string): string | undefined {
  try {
    const config = parse(readWithIncludes(join(home, ".ssh", "config"), home));
    const { hostname } = config.compute(alias, { ignoreCase: true, matchExec: false });
    return typeof hostname === "string"
      ? hostname.replaceAll("%h", alias).toLowerCase()
      : undefined;
  } catch {
    // ssh will say what is wrong with its configuration at the next push.
    return undefined;
  }
}

/**
 * The host that an SSH remote's name stands for. A name that looks like a real host stays, unless
 * it leads to a public service: SSH often reaches a company's server by another address.
 */
export function resolveSshAlias(name: string, env: NodeJS.ProcessEnv): string {
  const configured = configuredHostName(name, env.HOME || env.USERPROFILE || homedir());
  const service = NAMED_FOR_SERVICE.exec(name)?.[1];
  if (configured === undefined) return service ? `${service}.com` : name;

  const isPublic = /(^|\.)(github|gitlab|ghe)\.com$/.test(configured);
  const looksReal = /\.[a-z]{2,}$/.test(name);
  return isPublic || !looksReal ? configured : name;
}
