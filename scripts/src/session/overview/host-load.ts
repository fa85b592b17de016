import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism, freemem, loadavg, totalmem } from "node:os";
import { posix } from "node:path";

export interface HostLoad {
  availableBytes: number;
  totalBytes: number;
  cores: number;
  /** Runnable processes over the last minute. Always 0 on Windows. */
  load: number;
}

function readSystemFile(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch {
    return "";
  }
}

const numberAfter = (label: string, text: string): number =>
  Number(new RegExp(`${label}:?\\s+(\\d+)`).exec(text)?.[1]);

/**
 * macOS keeps almost no memory free, so the pages that it reclaims on demand count as available.
 */
function macAvailable(): number {
  try {
    const stat = execFileSync("vm_stat", { encoding: "utf8", timeout: 2000 });
    const pages = ["free", "inactive", "speculative"].map((kind) =>
      numberAfter(`Pages ${kind}`, stat),
    );
    return pages.reduce((sum, amount) => sum + amount) * numberAfter("page size of", stat);
  } catch {
    return Number.NaN;
  }
}

/**
 * Where cgroup v2 and v1 keep their memory figures. `member` finds this process's group in
 * /proc/self/cgroup, and `cache` is the label of reclaimable page cache in memory.stat.
 */
const CGROUP_MEMORY = [
  {
    member: /^0::(.*)$/m,
    mount: "",
    limit: "memory.max",
    used: "memory.current",
    cache: "\\binactive_file",
  },
  {
    member: /^\d+:memory:(.*)$/m,
    mount: "/memory",
    limit: "memory.limit_in_bytes",
    used: "memory.usage_in_bytes",
    cache: "total_inactive_file",
  },
];

/** The memory limits of this process's control group and of those above it. */
function cgroupLimits(systemRoot: string): { total: number; available: number }[] {
  const membership = readSystemFile(`${systemRoot}/proc/self/cgroup`);
  const limits: { total: number; available: number }[] = [];

  for (const { member, mount, limit, used, cache } of CGROUP_MEMORY) {
    const parts = (member.exec(membership)?.[1] ?? "").split("/");
    for (const depth of parts.keys()) {
      const folder = posix.join("/sys/fs/cgroup", mount, ...parts.slice(0, depth + 1));
      const read = (name: string): string => readSystemFile(`${systemRoot}${folder}/${name}`);
      // A group without a limit has no such file, or "max" in it.
      const total = Number(read(limit));
      if (!(total > 0)) continue;

      const inUse = Number(read(used)) - (numberAfter(cache, read("memory.stat")) || 0);
      limits.push({ total, available: Math.max(0, total - inUse) });
    }
  }

  return limits;
}

/**
 * The memory and CPU load of the machine, or of the container that we run in. `systemRoot` is the
 * folder that holds /proc and /sys.
 */
export function readHostLoad(systemRoot = ""): HostLoad {
  const reported =
    process.platform === "darwin"
      ? macAvailable()
      : numberAfter("MemAvailable", readSystemFile(`${systemRoot}/proc/meminfo`)) * 1024;
  const limits = cgroupLimits(systemRoot);

  return {
    availableBytes: Math.min(
      Number.isNaN(reported) ? freemem() : reported,
      ...limits.map(({ available }) => available),
    ),
    totalBytes: Math.min(totalmem(), ...limits.map(({ total }) => total)),
    cores: availableParallelism(),
    load: loadavg()[0] ?? 0,
  };
}
