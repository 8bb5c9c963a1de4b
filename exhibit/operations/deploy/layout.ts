// What lies in a host's folder. docs/deploying.md explains it.
import { basename, dirname } from "node:path";

/** The files by which the supervisor works with `keeper.sh`, `steps.sh` and `doctor`. */
export const RUN = { current: "run/current", trial: "run/trial", status: "run/status.json", doctor: "run/doctor" };

/** The variable by which a deployment's scripts tell `up` and `doctor` its own folder. */
export const DEPLOYMENT_VARIABLE = "INNERVATE_DEPLOYMENT";

export interface Deployment {
  /** The host's folder. */
  readonly root: string;
  readonly id: string;
}

/** The deployment whose script started this process, if one did. */
export function ownDeployment(): Deployment | undefined {
  const folder = Deno.env.get(DEPLOYMENT_VARIABLE);
  return folder ? { root: dirname(dirname(folder)), id: basename(folder) } : undefined;
}

export interface Status {
  readonly deployment: string;
  readonly count: number;
  readonly problems: readonly string[];
  /** The alerts of this host's agents, by `agent/id`. */
  readonly alerts: Readonly<Record<string, string>>;
}

export function unitName(site: string, host: string): string {
  return `innervate-${site}-${host}.service`;
}

/** A file of a deployment. */
export interface Generated {
  /** Its text, or the file on this PC that it is a copy of, with the same permissions. */
  readonly content: string | { readonly path: string };
  /** Only its owner may read a `private` one or a `secret`, and a dry run does not show a secret. */
  readonly mode?: "program" | "private" | "secret" | "link";
}
