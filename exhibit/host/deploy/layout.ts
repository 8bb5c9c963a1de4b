// What lies in a host's folder. docs/deploying.md explains it.

/** The files by which `deploy`, the keeper and the supervisor work together. */
export const RUN = { trial: "run/trial", status: "run/status.json", pid: "run/keeper.pid", log: "run/keeper.log" };

/** The variable by which a deployment's start script tells `up` its own folder. */
export const DEPLOYMENT_VARIABLE = "INNERVATE_DEPLOYMENT";

export interface Deployment {
  /** The host's folder. */
  readonly root: string;
  readonly id: string;
}

export interface Status {
  readonly deployment: string;
  readonly count: number;
  readonly problems: readonly string[];
  /** Of this host's agents, by `agent/id`. */
  readonly alerts: Readonly<Record<string, string>>;
}
