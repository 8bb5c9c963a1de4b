// What a user's file exports by default. These types are a promise to users, so they show less than the built-in agents have.
import { z } from "zod";
import { type Brush, easel } from "../../../brain/room/easel.ts";
import { during } from "../../../brain/room/during.ts";
import { latestTracks } from "../../../brain/room/latest.ts";
import type { Clock } from "../../../core/clock.ts";
import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Random } from "../../../core/random.ts";
import type { Store } from "../../../core/store.ts";
import { type LinkAddress, linkAddress } from "../../../edge/link/address.ts";
import type { Link } from "../../../edge/link/link.ts";
import { type AgentContext, floorOf, type Needs } from "../../../mqtt/agent.ts";
import type { Bus } from "../../../mqtt/bus.ts";
import type { Command } from "../../../mqtt/topic.ts";
import { type Mode, MODES, type Visitor } from "../../../mqtt/topics/room.ts";
import type { AnyKind } from "../site.ts";
import { hasOwnOutputs, onlyWhileOpen } from "./only_while_open.ts";

/** Time and chance. Take them from here, and a rehearsal runs fast and repeats. */
export interface Surroundings {
  /** Its timers end when the agent stops. */
  readonly clock: Pick<Clock, "now_ms" | "wall_ms" | "after" | "every" | "sleep" | "waitFor">;
  readonly random: Pick<Random, "uniform" | "normal" | "index" | "chance">;
}

export interface Context extends Surroundings, Pick<AgentContext, "id" | "log" | "signal" | "defer"> {
  readonly site: Pick<AgentContext["site"], "name" | "folder" | "floor">;
  readonly bus: Pick<Bus, "publish" | "subscribe" | "serve" | "request">;
  readonly store: Pick<Store, "load" | "save">;
  readonly alerts: Pick<AgentContext["alerts"], "raise" | "clear">;
}

type Config<Keys extends z.ZodRawShape> = z.output<z.ZodObject<Keys>>;

interface Common<Keys extends z.ZodRawShape> {
  /** Its keys in the site file, each with its schema. */
  readonly config?: Keys;
  /** The commands that it sends. */
  readonly asks?: readonly Command<unknown, unknown>[];
  /**
   * What its process may touch under `up`, beyond the broker, its state and reading the site's folder.
   * With `network`, `programs` or `devices`, it runs only while the site is open.
   */
  readonly needs?: Pick<Needs, "network" | "programs" | "devices" | "writes">;
}

/** What a behaviour is given, 25 times a second. */
export interface Frame {
  /** Since one of its modes began. */
  readonly t_s: number;
  readonly dt_s: number;
  readonly floor: FloorPlan;
  readonly visitors: readonly Visitor[];
  /** Lays a colour over a tile, for this frame. */
  readonly brush: Brush;
}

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

const FRAME_MS = 40;
export const OWN_DEVICE = "device";

/** The default export of a file that a site names as an agent's `kind`. */
export class Definition {
  constructor(
    /** @internal */ readonly parts: Omit<AnyKind, "kind" | "description">,
    /** @internal */ readonly twin?: (
      config: unknown,
      surroundings: Surroundings,
      write: Write,
    ) => (bytes: Uint8Array) => void,
  ) {}
}

/** Completes a kind of agent with what the user has declared. `moreKeys` are keys of the site file that it has anyway. */
function partsOf<Keys extends z.ZodRawShape>(
  { config, asks = [], needs }: Common<Keys>,
  { start, ...rest }: Pick<AnyKind, "start" | "needsFloor" | "isBrain">,
  moreKeys: z.ZodRawShape = {},
): Definition["parts"] {
  const schema = z.strictObject({ ...config, ...moreKeys });
  return {
    config: () => schema,
    asks: () => asks,
    needs: () => needs ?? {},
    isBrain: needs === undefined,
    start: needs && hasOwnOutputs(needs) ? onlyWhileOpen(start) : start,
    ...rest,
  };
}

export function bytesOf(data: Uint8Array | string): Uint8Array {
  return typeof data === "string" ? new TextEncoder().encode(data) : data;
}

/** An agent that lives on topics. `start` sets it going, and returns. */
export function agent<Keys extends z.ZodRawShape = Record<never, never>>(
  own: Common<Keys> & { start(config: Config<Keys>, context: Context): void | Promise<void> },
): Definition {
  return new Definition(partsOf(own, { start: (config, context) => own.start(config as Config<Keys>, context) }));
}

/** An agent that paints the floor in some modes, or by default in all. `start` returns what to do for each frame. */
export function behaviour<Keys extends z.ZodRawShape = Record<never, never>>(
  own: Common<Keys> & {
    modes?: readonly Mode[];
    start(config: Config<Keys>, context: Context): (frame: Frame) => void;
  },
): Definition {
  const modes = z.array(z.enum(MODES, `modes must be among ${MODES.join(", ")}`)).optional().safeParse(own.modes);
  if (modes.error) throw new TypeError(modes.error.issues[0].message);
  return new Definition(partsOf(own, {
    needsFloor: true,
    start(config, context) {
      const { clock } = context;
      const floor = floorOf(context);
      const seen = latestTracks(context);
      const show = easel(context);
      const isOn = own.modes ? during(own.modes, context) : (): boolean => true;
      const step = own.start(config as Config<Keys>, context);
      let t_s = 0;
      let last_ms = clock.now_ms();
      clock.every(FRAME_MS, () => {
        const dt_s = (clock.now_ms() - last_ms) / 1000;
        [t_s, last_ms] = [isOn() ? t_s + dt_s : 0, clock.now_ms()];
        show((brush) => isOn() && step({ t_s, dt_s, floor, visitors: seen().tracks, brush }));
      });
    },
  }));
}

/** An agent that drives one device, at its key `link`. The `twin` plays the device, and returns what takes the driver's bytes. */
export function device<Keys extends z.ZodRawShape = Record<never, never>>(
  own: Common<Keys> & {
    /** For a serial link that gives none. Default: 115200. */
    baud?: number;
    start(config: Config<Keys>, context: Context, write: Write): Driver;
    twin(config: Config<Keys>, surroundings: Surroundings, write: Write): (bytes: Uint8Array) => void;
  },
): Definition {
  if (typeof own.twin !== "function") {
    throw new TypeError("a device needs a twin, which demo and rehearse run in its place");
  }
  const parts = partsOf(own, {
    isBrain: false,
    start(config, context) {
      const { id, alerts } = context;
      let link: Link | undefined = undefined;
      const driver = own.start(config as Config<Keys>, context, (data) => link?.write(bytesOf(data)));
      const { link: address } = config as { link: LinkAddress };
      link = context.link({ name: OWN_DEVICE, address, baud: own.baud ?? 115_200 }, {
        up: () => (alerts.clear("device"), driver.up?.()),
        down: (reason) =>
          alerts.raise("device", `${id} cannot reach its device: ${reason}. Check its cable and its link.`),
        data: (bytes) => driver.data?.(bytes),
        safeState: () => driver.safe === undefined ? [] : [bytesOf(driver.safe)],
      });
    },
  }, { link: linkAddress });
  return new Definition(parts, (config, surroundings, write) => own.twin(config as Config<Keys>, surroundings, write));
}
