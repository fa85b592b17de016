import launcher from "../../scripts/launcher/dist.cjs";

export default function buildOnce() {
  launcher.ensureDist();
}
