import { POLICY_DIR } from "../../store/layout.ts";

export const POLICY_FILE = `${POLICY_DIR}/quality-gates.json`;
