import type { AnyKind } from "../site/site.ts";
import { declared } from "./catalogue.ts";

/** Every kind of agent that a site file can name. An agent's own process does not import this file. */
export const KINDS: readonly AnyKind[] = await Promise.all(declared("agent").map((load) => load()));
