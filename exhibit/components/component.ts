import type { z } from "zod";
import type { Wizard } from "../../calibration/wizard/wizard.ts";
import type { SecretSource } from "../../core/secret.ts";
import type { AnyCommand, AnyTopic } from "../../mqtt/topic.ts";
import type { ConsolePart } from "../console/part.ts";
import type { AnyKind, Site } from "../site/site.ts";
import type { SiteCheck } from "../site/site_check.ts";
import type { Simulate } from "../twin/part.ts";
import type { TwinCalibrationPart } from "../twin/technician.ts";

/**
 * Everything about one device or model. The declaration itself imports little more than topics. Each part that is
 * code is behind a function that imports it, so that a process loads only the parts that it runs.
 */
export interface Component<Declared extends AnyTopic = AnyTopic, Offered extends AnyCommand = AnyCommand> {
  /** The kind of agent that site files know by the component's name. It says what it hears, and which files it reads. */
  agent?(): Promise<AnyKind>;
  /** The topics and commands that come with it, its twin's too, in the order of the manual. */
  readonly topics?: readonly Declared[];
  readonly alerts?: readonly AlertDeclaration[];
  /** Rules that span several agents, which the schema of one cannot hold. */
  checks?(): Promise<{ checkSite: SiteCheck }>;
  /** What `check` should say of a site that can run, but probably not as its author meant. */
  warnings?(site: Site): readonly string[];
  /** Names by which its server is reached, for the certificate of a host that runs it. `config` is the agent's. */
  serverNames?(config: never, site: Site): readonly string[];
  readonly twin?: TwinDeclaration;
  readonly wizard?: WizardDeclaration;
  readonly console?: ConsoleDeclaration<Offered>;
}

/** One row of docs/alerts.md. The texts are Markdown. */
export interface AlertDeclaration {
  /** With capitals for the part that varies, as in `ring-NAME`. */
  readonly id: string;
  readonly raisedWhen: string;
  readonly visitorsNotice: string;
  readonly remedy: string;
}

export interface TwinDeclaration {
  /** What it adds to the twin agent's keys in the site file. */
  readonly keys?: z.ZodRawShape;
  /** The commands that it sends. */
  readonly asks?: readonly AnyCommand[];
  /** The passwords that its simulated devices ask for. */
  secrets?(site: Site): readonly SecretSource[];
  load(): Promise<Simulate<never>>;
}

/** A wizard's subject is the name of its component. */
export interface WizardDeclaration {
  /** The commands that it sends. */
  readonly asks: readonly AnyCommand[];
  /** The section of the site without which it has nothing to measure against. */
  readonly needs?: "floor" | "space";
  /** Whether an agent with this config has anything to measure. Default: it has. */
  suits?(config: never): boolean;
  /** The built-in site that `calibrate` takes when it is given none. Default: `ada`. */
  readonly exampleSite?: string;
  load(): Promise<Wizard<unknown>>;
  /** What `calibrate --twin` needs to run it unattended. */
  onTwin(): Promise<TwinCalibrationPart>;
}

export interface ConsoleDeclaration<Offered extends AnyCommand> {
  /** The commands that an operator's page may send. */
  readonly commands?: readonly Offered[];
  /** Its agents' secrets that the console must have too. */
  secrets?(site: Site): readonly SecretSource[];
  /** What it adds to the console's server. */
  server?(): Promise<ConsolePart>;
  /** The URL of a module for the browser, which exports a `BrowserPart` as `part`. */
  readonly browser?: string;
  /** The URLs of its style sheets. */
  readonly styles?: readonly string[];
  /** The URLs of scripts that run without the console's shell. Each is served as `NAME.js`. */
  readonly scripts?: Readonly<Record<string, string>>;
}

/** Declares a component, and keeps the types of its topics for the console and for users' code. */
export function component<Declared extends AnyTopic = never, Offered extends AnyCommand = never>(
  declaration: Component<Declared, Offered>,
): Component<Declared, Offered> {
  return declaration;
}
