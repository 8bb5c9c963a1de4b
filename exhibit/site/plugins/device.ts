import type { z } from "zod";
import { ScopedClock } from "../../../core/clock.ts";
import { blameUserCode } from "../../../core/errors.ts";
import { type LinkAddress, linkAddress } from "../../../edge/link/address.ts";
import type { Link } from "../../../edge/link/link.ts";
import type { SimulatedDevice } from "../../../edge/link/patchboard.ts";
import type { HostContext, SiteAgent } from "../site.ts";
import { type Config, type Context, type Declarations, Definition, forUser, type Surroundings } from "./definitions.ts";

/** Sends bytes, or text as UTF-8. It does nothing while the link is down, or the site is not open. */
export type Write = (data: Uint8Array | string) => void;

export interface Driver {
  /** The link or the site has opened. The device may have lost everything, so send it all that it should know. */
  up?(): void;
  /** Bytes as they arrive, which may be part of a message, or several. */
  data?(bytes: Uint8Array): void;
  /** What makes the device safe. It is sent when the site closes or the agent stops, and by the supervisor if the agent dies. */
  readonly safe?: Uint8Array | string;
}

interface DeviceCode<Config> {
  /** For a serial link that gives none. Default: 115200. */
  readonly baud?: number;
  start(config: Config, context: Context, write: Write): Driver;
  twin(config: Config, surroundings: Surroundings, write: Write): (bytes: Uint8Array) => void;
}

const LINK_NAME = "device";
const DEFAULT_BAUD = 115_200;

/**
 * An agent that drives one device, at its key `link`. The `twin` plays the device, and returns what takes the driver's bytes.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { device } from "innervate";
 *
 * // A file makes this its default export.
 * const fan = device({
 *   baud: 9600,
 *   start: (_config, _context, write) => ({ up: () => write("ON\n"), safe: "OFF\n" }),
 *   twin: (_config, _surroundings, write) => () => write("OK\n"),
 * });
 * assert.ok(fan);
 * assert.throws(() => device({ start: () => ({}) } as never), /needs a twin/);
 * ```
 */
export function device<Keys extends z.ZodRawShape = Record<never, never>>(
  own: Declarations<Keys> & DeviceCode<Config<Keys>>,
): Definition {
  if (typeof own.twin !== "function") {
    throw new TypeError("a device needs a twin, which demo and rehearse run in its place");
  }
  const simulate = (_config: unknown, context: HostContext) => {
    const agents = context.site.agents.filter(({ kind, config }) =>
      "component" in kind && kind.component === definition.component && linkOf(config).scheme === "twin"
    );
    return { devices: new Map(agents.map((agent) => [`${agent.id}/${LINK_NAME}`, simulated(own, agent, context)])) };
  };
  const definition: Definition = new Definition(own, {
    isBrain: false,
    keys: { link: linkAddress },
    onTwin: (config) => ({ ...config as object, link: { scheme: "twin" } }),
    start: (config, context) => drive(own, config, context),
    twin: { load: () => Promise.resolve(simulate) },
  });
  return definition;
}

function linkOf(config: unknown): LinkAddress {
  return (config as { link: LinkAddress }).link;
}

function bytesOf(data: Uint8Array | string): Uint8Array {
  return typeof data === "string" ? new TextEncoder().encode(data) : data;
}

function drive(code: DeviceCode<unknown>, config: unknown, context: HostContext): void {
  const { id, alerts } = context;
  let link: Link | undefined = undefined;
  const driver = code.start(config, forUser(context), (data) => link?.write(bytesOf(data)));
  if (typeof driver !== "object" || driver === null) {
    throw new TypeError("a device's start must return its driver, such as { up, data, safe }");
  }
  link = context.link({ name: LINK_NAME, address: linkOf(config), baud: code.baud ?? DEFAULT_BAUD }, {
    up() {
      alerts.clear("device");
      driver.up?.();
    },
    down: (reason) => alerts.raise("device", `${id} cannot reach its device: ${reason}. Check its cable and its link.`),
    data: (bytes) => driver.data?.(bytes),
    safeState: () => driver.safe === undefined ? [] : [bytesOf(driver.safe)],
  });
}

/** A user's twin starts afresh each time that it is plugged in, as a board that resets does. */
function simulated(code: DeviceCode<unknown>, { id, kind, config }: SiteAgent, context: HostContext): SimulatedDevice {
  const random = context.random.fork(`own/${id}`);
  // A link takes an error for a cable that is out, and would try again for ever.
  const fail = (error: unknown): void => context.fail(blameUserCode(error, kind.file));
  return (host) => {
    const plugged = new AbortController();
    const clock = new ScopedClock(context.clock, plugged.signal, fail);
    // No wire answers while it is still being written to.
    const write: Write = (data) => void clock.after(0, () => host.data(bytesOf(data)));
    try {
      const hear = code.twin(config, { clock, random }, write);
      if (typeof hear !== "function") {
        throw new TypeError("a twin must return a function that takes the driver's bytes");
      }
      return { write: hear, close: () => plugged.abort() };
    } catch (error) {
      fail(error);
      throw error;
    }
  };
}
