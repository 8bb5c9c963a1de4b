import { z } from "zod";
import { causeOf, Failure } from "../../../core/errors.ts";
import type { Target } from "../../site/host_section.ts";
import type { Host } from "../../site/site.ts";
import { quoted, runTool, type ToolOptions } from "../tools.ts";
import { type Status, unitName } from "./layout.ts";

const SSH_OPTIONS = ["BatchMode=yes", "ConnectTimeout=8", "ServerAliveInterval=3", "ServerAliveCountMax=3"];

/** What the step `survey` found. */
export interface Survey {
  readonly platform: string;
  /** Its host name and its IP addresses. */
  readonly names: readonly string[];
  readonly owner: string;
  readonly free_mb: number;
  readonly writable: boolean;
  readonly mosquitto: boolean;
  readonly certutil: boolean;
  /** Its unit is in systemd. */
  readonly installed: boolean;
  /** A keeper is running. */
  readonly kept: boolean;
  readonly trial: boolean;
  readonly current?: string;
  readonly previous?: string;
  /** `site/host` of the current deployment. */
  readonly identity?: string;
  /** The digest of the system files that were last installed. */
  readonly system?: string;
  readonly deployments: readonly string[];
  readonly releases: readonly string[];
  readonly status?: Status;
}

export interface HealthReport {
  readonly current?: string;
  /** How often the host's supervisor has crashed since the switch. */
  readonly crashes: number;
  readonly said?: string;
  readonly status?: Status;
}

const status = z.object({
  deployment: z.string(),
  count: z.number(),
  problems: z.array(z.string()),
  alerts: z.record(z.string(), z.string()),
});

/** One host's folder, and the steps of `steps.sh` that can be taken in it. */
export class Rack {
  readonly name: string;
  readonly unit: string;

  constructor(site: string, readonly host: Host, readonly target: Target, private readonly sshConfig?: string) {
    this.name = host.name;
    this.unit = unitName(site, host.name);
  }

  /** Rejects with a `Failure` that names the host. */
  async take(step: string, args: readonly string[] = [], options: ToolOptions = {}): Promise<string> {
    const { folder, ssh } = this.target;
    const script = await Deno.readTextFile(new URL("./steps.sh", import.meta.url));
    const words = ["-c", script, "sh", folder, step, ...args];
    const remote = ssh && [
      ...this.sshConfig ? ["-F", this.sshConfig] : [],
      ...ssh.port ? ["-p", ssh.port] : [],
      ...SSH_OPTIONS.flatMap((option) => ["-o", option]),
      "--",
      ssh.destination,
      ["sh", ...words].map(quoted).join(" "),
    ];
    return await runTool(remote ? "ssh" : "sh", remote ?? words, options).catch((error) => {
      throw new Failure(`${this.name}: ${causeOf(error)}`);
    });
  }

  async survey(): Promise<Survey> {
    const said = await this.#facts("survey", [this.unit]);
    const has = (key: string): boolean => said[key] === "yes";
    return {
      ...said,
      platform: said.platform!,
      owner: said.owner!,
      free_mb: Number(said.free_kb) / 1000,
      writable: has("writable"),
      mosquitto: has("mosquitto"),
      installed: has("installed"),
      kept: has("kept"),
      trial: has("trial"),
      status: statusFrom(said.status),
      deployments: said.deployments?.split(" ") ?? [],
      releases: said.releases?.split(" ") ?? [],
      names: said.names?.split(" ") ?? [],
      certutil: has("certutil"),
    };
  }

  async watch(signal: AbortSignal): Promise<HealthReport> {
    const said = await this.#facts("watch", [], signal);
    return { ...said, crashes: Number(said.crashes), status: statusFrom(said.status) };
  }

  async #facts(step: string, args: readonly string[], signal?: AbortSignal): Promise<Partial<Record<string, string>>> {
    const lines = (await this.take(step, args, { signal })).matchAll(/^(\w+)=(.+)$/gm);
    return Object.fromEntries(Array.from(lines, ([, key, value]) => [key, value.trim()]));
  }
}

function statusFrom(text = ""): Status | undefined {
  try {
    return status.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
