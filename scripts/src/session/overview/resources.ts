import { type HostLoad, readHostLoad } from "./host-load.ts";

export interface MachineResources {
  verdict: "ok" | "warn" | "critical";
  reasons: string[];
  ram_available_gb: number;
  ram_total_gb: number;
  cpu_load_pct: number;
  cores: number;
}

type Thresholds = Record<"ram-free-min-gb" | "ram-free-critical-gb" | "cpu-load-max-pct", number>;

const GB = 1024 ** 3;
const inGb = (bytes: number): number => Math.floor((bytes / GB) * 10) / 10;

/**
 * Whether the machine has room for parallel agents. CPU load is never critical: it only slows them.
 */
export function readResources(
  thresholds: Thresholds,
  host: HostLoad = readHostLoad(),
): MachineResources {
  const {
    "ram-free-min-gb": minimum,
    "ram-free-critical-gb": critical,
    "cpu-load-max-pct": maxLoad,
  } = thresholds;
  const available = inGb(host.availableBytes);
  const load = Math.round((host.load / host.cores) * 100);
  const isCritical = host.availableBytes < critical * GB;
  const reasons: string[] = [];

  if (isCritical || host.availableBytes < minimum * GB) {
    const threshold = isCritical ? critical : minimum;
    reasons.push(`${available} GB of memory is available, under ${threshold} GB.`);
  }
  if (load > maxLoad) reasons.push(`CPU load is ${load}%, over ${maxLoad}%.`);

  let verdict: MachineResources["verdict"] = reasons.length > 0 ? "warn" : "ok";
  if (isCritical) verdict = "critical";

  return {
    verdict,
    reasons,
    ram_available_gb: available,
    ram_total_gb: inGb(host.totalBytes),
    cpu_load_pct: load,
    cores: host.cores,
  };
}
