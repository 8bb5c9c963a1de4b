import { RealClock } from "../../../core/clock.ts";
import type { AgentKind } from "../../../mqtt/agent.ts";
import { keepMerging } from "../../../mqtt/rivals.ts";
import { SET_OPENING } from "../../../mqtt/topics/hours.ts";
import type { HostContext } from "../../site/site.ts";
import { HORIZON_DAYS, localTime } from "./calendar.ts";
import { type HoursConfig, hoursConfig, withTwinLinks } from "./config.ts";
import { OpeningKeeper } from "./keeper.ts";
import { OVERRIDE_FORMAT } from "./override.ts";
import { Schedule } from "./schedule.ts";
import { StandingOrders } from "./standing_orders.ts";

const TICK_MS = 1000;

export const hoursAgent: AgentKind<HoursConfig, HostContext> = {
  kind: "hours",
  description:
    "Opens and closes the room by a calendar: wakes computers, has everything switched in order, and tests it.",
  absence: "The room keeps the hours that it was last told of, but no computer is woken and nothing is tested.",
  needsWholeSite: true,
  onTwin: withTwinLinks,
  config: hoursConfig,

  checkFiles(config) {
    const { phase, reason, opens_ms, closes_ms, time_zone } = new Schedule(config).at(new RealClock().wall_ms());
    const at = (at_ms: number): string => localTime(at_ms, time_zone);
    const until = closes_ms === undefined ? "" : ` until ${at(closes_ms)}`;
    const now = `${phase} now${phase === "open" ? until : ""} (${reason})`;
    if (phase === "open" && closes_ms === undefined) return Promise.resolve([now]);
    const next = opens_ms === undefined
      ? `no opening in the next ${HORIZON_DAYS} days; look at the season`
      : `next opening ${at(opens_ms)}${phase === "open" ? "" : until}, ${time_zone} time`;
    return Promise.resolve([now, next]);
  },

  async start(config, context) {
    const { bus, clock, store } = context;
    const orders = new StandingOrders(await clock.waitFor(store.load(OVERRIDE_FORMAT)) ?? {}, context);
    await clock.waitFor(store.reserve(OVERRIDE_FORMAT));
    await keepMerging(context, OVERRIDE_FORMAT, (rival) => orders.merge(rival));
    const keeper = new OpeningKeeper(config, orders, context);
    bus.serve(SET_OPENING, (request) => keeper.obey(request));
    keeper.tick();
    clock.every(TICK_MS, () => keeper.tick());
  },
};
