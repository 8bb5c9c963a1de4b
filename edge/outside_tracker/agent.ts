import { isLoopback } from "../../core/listen.ts";
import { fitTransform } from "../../core/plane_transform.ts";
import { type AgentKind, spaceOf } from "../../mqtt/agent.ts";
import { TRACKS } from "../../mqtt/topics/room.ts";
import { reserveTrackIds } from "../../mqtt/track_ids.ts";
import { type OutsideTrackerConfig, outsideTrackerConfig } from "./config.ts";
import { MAX_PEOPLE, People } from "./people.ts";
import { knownPoints } from "./placement.ts";
import type { Reports } from "./reports.ts";
import { openSources, type SourceContext } from "./sources.ts";

const FRAME_MS = 40;
/** Someone who leans against a wall may be placed in it. Those further out are in the next room. */
const MARGIN_M = 0.5;
/** However much is dropped, the log gets one line this often. */
const WARNING_MS = 60_000;

export const outsideTrackerAgent: AgentKind<OutsideTrackerConfig, SourceContext> = {
  kind: "outside-tracker",
  description: "Takes tracks from [another system](outside-trackers.md), by TUIO, Augmenta's OSC, plain OSC or MQTT.",
  absence: "The room follows nobody.",
  needsSpace: true,
  needs: () => ({ network: true }),
  publishes: () => [TRACKS],
  files: ({ broker }) => [broker?.ca],
  // A demo also hears the real tracker, so that it can be tried, unless that means calling a broker beyond this PC.
  onTwin: (config, { isLive }) => ({
    ...config,
    link: { scheme: "twin" },
    unplugged: !isLive || (config.broker !== undefined && !isLoopback(config.broker.url.host)),
  }),
  config: () => outsideTrackerConfig,

  async start(config, context) {
    const { bus, clock, alerts } = context;
    const ids = await reserveTrackIds(context);
    const people = new People(ids.first_id);
    const reports = new Placer(config, people, context);
    const started_ms = clock.now_ms();
    let heard_ms: number | undefined;
    await openSources(config, reports, () => heard_ms = clock.now_ms(), context);

    // TUIO names those who stand still only in a list that an idle sender may repeat once a second.
    const lasts_s = config.format === "tuio" ? config.quiet_after : config.lasts;
    let count = 0;
    clock.every(FRAME_MS, () => {
      const isQuiet = clock.now_ms() - (heard_ms ?? started_ms) > 1000 * config.quiet_after;
      if (isQuiet) alerts.raise("tracker-quiet", quietText(config, reports.lastCause));
      else if (heard_ms !== undefined) alerts.clear("tracker-quiet");
      const tracks = people.frame(clock.now_ms() / 1000, lasts_s);
      count = tracks.length;
      ids.used(tracks);
      bus.publish(TRACKS, { tracks, explained: 1, blind: isQuiet || heard_ms === undefined || undefined });
    });
    context.report(() => [
      { name: "visitors", label: "Visitors", value: count },
      { name: "dropped", label: "Messages and positions dropped", value: reports.drops },
      { name: "outside", label: "Positions outside the space", value: reports.outside },
    ]);
  },
};

function quietText({ format, quiet_after }: OutsideTrackerConfig, lastCause: string | undefined): string {
  const remedy = lastCause ? `What did come was dropped: ${lastCause}.` : "Check that it runs, and where it sends to.";
  return `The outside tracker has sent no ${format} for ${quiet_after} s, so the room follows nobody. ${remedy}`;
}

/** Puts what the tracker reports into metres, and counts what cannot be used. */
class Placer implements Reports {
  drops = 0;
  outside = 0;
  /** Why something was dropped, as last written in the log. */
  lastCause: string | undefined;
  #warned_ms = -Infinity;
  readonly #toMetres;

  constructor(config: OutsideTrackerConfig, private readonly people: People, private readonly context: SourceContext) {
    this.#toMetres = fitTransform(knownPoints(config, spaceOf(context)))!;
  }

  place(key: string, given: readonly [number, number]): void {
    const [x_m, y_m] = this.#toMetres(given);
    if (!Number.isFinite(x_m + y_m) || !spaceOf(this.context).contains({ x_m, y_m }, MARGIN_M)) {
      this.outside++;
      this.people.remove(key);
    } else if (!this.people.place(key, { x_m, y_m }, this.#now_s())) {
      this.dropped(`it has more than ${MAX_PEOPLE} people at once`);
    }
  }

  gone(key: string): void {
    this.people.remove(key);
  }

  only(prefix: string, keys: ReadonlySet<string>): void {
    this.people.keepOnly(prefix, keys, this.#now_s());
  }

  dropped(cause: string): void {
    const { clock, log } = this.context;
    this.drops++;
    if (clock.now_ms() - this.#warned_ms < WARNING_MS) return;
    this.#warned_ms = clock.now_ms();
    this.lastCause = cause;
    log.warn(`dropped from the outside tracker: ${cause}`);
  }

  #now_s(): number {
    return this.context.clock.now_ms() / 1000;
  }
}
