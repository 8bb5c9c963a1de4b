// An empty room that beats its drums while one of its processes runs late. The lateness is injected, in virtual time.
import type { Clock } from "../../../core/clock.ts";
import { Random } from "../../../core/random.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import type { AnyKind, HostContext } from "../../../exhibit/site/site.ts";
import type { Bus } from "../../../mqtt/bus.ts";
import { MAKE_SOUND, SOUND } from "../../../mqtt/topics/microphones.ts";
import { HAPPENING } from "../../../mqtt/topics/mind.ts";
import { NOTES } from "../../../mqtt/topics/music.ts";
import { scratch } from "../../needs.ts";
import { virtualRoom } from "../../support/room.ts";
import { hallText } from "../microphones/stage.ts";

interface Busy {
  /** For how much longer a process that stalls now and then is held up. It is 0 while the process runs. */
  stall_ms(): number;
  /** A delay that lasts for as long as the PC is busy. */
  delay_ms(while_busy_ms: number): number;
}

/** Makes agents late, each by its kind, through the context that it is started with. */
type Lateness = Readonly<Record<string, (context: HostContext, busy: Busy) => void>>;

const STALL = { first_ms: 3000, period_ms: 2300, length_ms: 900 };
const SPEAKERS = [{ x_m: -4, y_m: 0.8, z_m: 4 }, { x_m: 4, y_m: 0.8, z_m: 4 }];
/** Of the `drum` happening: the one that sounds most like a clap. */
const COWBELL = 4;

/** `delay_ms` gives undefined for what is lost. */
function delayNotes({ bus, clock }: HostContext, delay_ms: () => number | undefined): void {
  const subscribe = bus.subscribe.bind(bus) as Bus["subscribe"];
  bus.subscribe = (topic, listener) =>
    subscribe(topic, (value, origin) => {
      if (topic.channel !== NOTES.channel) return listener(value, origin);
      const wait_ms = delay_ms();
      if (wait_ms !== undefined) clock.after(wait_ms, () => listener(value, origin));
    });
}

/** `delay_ms` gives undefined for what is lost. */
function delayAudio(context: HostContext, delay_ms: () => number | undefined): void {
  const { link, clock } = context;
  context.link = (device, events) => {
    const waiting: Uint8Array[] = [];
    return link(device, {
      ...events,
      data(bytes) {
        const wait_ms = delay_ms();
        if (wait_ms === undefined) return;
        waiting.push(bytes);
        clock.after(wait_ms, () => events.data(waiting.shift()!));
      },
    });
  };
}

function delayMidi(context: HostContext, delay_ms: number): void {
  const { link: open, clock } = context;
  context.link = (device, events) => {
    const link = open(device, events);
    const write = link.write.bind(link);
    link.write = (bytes) => void clock.after(delay_ms, () => write(bytes));
    return link;
  };
}

function skipTurns(clock: Clock, busy: Busy): void {
  const every = clock.every.bind(clock);
  clock.every = (period_ms, task) => every(period_ms, () => busy.stall_ms() === 0 && task());
}

export const LATENESS = {
  "the music agent plays as late as it may": {
    music: (context, busy) => delayNotes(context, () => busy.delay_ms(145)),
  },
  "the broker tells the microphones late": {
    microphones: (context, busy) => delayNotes(context, () => busy.delay_ms(300)),
  },
  "the capture program loses samples": {
    microphones: (context, busy) => delayAudio(context, () => busy.stall_ms() > 0 ? undefined : 0),
  },
  "the microphones agent stalls, and its notes go stale": {
    microphones(context, busy) {
      skipTurns(context.clock, busy);
      delayAudio(context, busy.stall_ms);
      delayNotes(context, () => busy.stall_ms() > 0 ? undefined : 0);
    },
  },
  "the twin stalls": {
    twin: ({ clock }, busy) => skipTurns(clock, busy),
  },
  "the synthesiser lags": {
    music: (context) => delayMidi(context, 250),
  },
} satisfies Record<string, Lateness>;

/** `microphones` replaces the keys of that agent. */
export async function lateRoom(lateness: Lateness, microphones: object = {}) {
  let isBusy = true;
  const kinds = KINDS.map((kind): AnyKind => ({
    ...kind,
    start(config, context) {
      const stall_ms = (): number => {
        const since_ms = context.clock.now_ms() - STALL.first_ms;
        return isBusy && since_ms >= 0 ? Math.max(0, STALL.length_ms - since_ms % STALL.period_ms) : 0;
      };
      lateness[kind.kind]?.(context, { stall_ms, delay_ms: (delay_ms) => isBusy ? delay_ms : 0 });
      return kind.start(config, context);
    },
  }));
  using folder = scratch();
  const text = hallText({ sounds: [], ...microphones }, {}, {
    composer: {},
    music: { link: "twin", speakers: SPEAKERS },
  });
  const room = await virtualRoom(folder.write("site.yaml", text), [], { audio: true, kinds });
  const claps: { x_m?: number; y_m?: number; t_ms: number }[] = [];
  room.watcher.bus.subscribe(SOUND, (sound, { t_ms }) => sound.kind === "clap" && claps.push({ ...sound, t_ms }));
  const random = new Random("drums");
  await room.run(2);
  return {
    /** The claps that are reported during so many drums. */
    async drum(count: number) {
      for (let i = 0; i < count; i++) {
        room.watcher.bus.publish(HAPPENING, { kind: "drum", variant: COWBELL, x_m: 2 * (i % 5) - 4, y_m: 0 });
        await room.run(random.uniform(0.3, 0.7));
      }
      await room.run(1);
      return claps.splice(0);
    },
    /** Ends the lateness, and waits for so many seconds. */
    calm(seconds: number) {
      isBusy = false;
      return room.run(seconds);
    },
    /** The claps that are reported after a visitor's, with how long after it each is said to have been made. */
    async clap(x_m: number, y_m: number) {
      const made_ms = room.watcher.time.now_ms();
      await room.ask(MAKE_SOUND, "twin", { kind: "clap", x_m, y_m });
      await room.run(0.65);
      return claps.splice(0).map(({ t_ms, ...clap }) => ({ ...clap, after_ms: t_ms - made_ms }));
    },
    [Symbol.asyncDispose]: room[Symbol.asyncDispose],
  };
}
