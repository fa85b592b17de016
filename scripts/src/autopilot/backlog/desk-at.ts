import { loadConfig } from "../../config/load-config.ts";
import { type Desk, openDesk } from "../../tracker/desk.ts";

/** The tracker as one working tree sees it. Local issues differ from branch to branch. */
export const deskAt = (root: string): Promise<Desk> => openDesk(root, loadConfig(root).values);
