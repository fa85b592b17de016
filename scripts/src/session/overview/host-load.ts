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

/** macOS keeps next to nothing free; inactive pages are handed over on demand. */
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

/** The memory limits of this process's control group and of those above it, in both versions of the interface. */
function cgroupLimits(systemRoot: string): { total: number; available: number }[] {
  const membership = readSystemFile(`${systemRoot}/proc/self/cgroup`);
  return CGROUP_MEMORY.flatMap(({ member, mount, limit, used, cache }) => {
    const parts = (member.exec(membership)?.[1] ?? "").split("/");
    return parts.flatMap((_, depth) => {
      const folder = posix.join("/sys/fs/cgroup", mount, ...parts.slice(0, depth + 1));
      const read = (name: string): string => readSystemFile(`${systemRoot}${folder}/${name}`);
      const total = Number(read(limit));
      if (!(total > 0)) return [];
      const inUse = Number(read(used)) - (numberAfter(cache, read("memory.stat")) || 0);
      return { total, available: Math.max(0, total - inUse) };
    });
  });
}

/** What the machine, or the container that we run in, can still give. `systemRoot` holds /proc and /sys. */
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
