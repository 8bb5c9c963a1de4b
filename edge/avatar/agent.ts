import { Failure, InputError } from "../../core/errors.ts";
import { readSecret } from "../../core/secret.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { Timetable } from "../../mqtt/timetable.ts";
import * as topics from "../../mqtt/topics/avatar.ts";
import type { EdgeContext } from "../link/context.ts";
import { Avatar } from "./avatar.ts";
import { formatCommand } from "./codec.ts";
import { type AvatarConfig, avatarConfig, withTwinLinks } from "./config.ts";
import { MAX_PATH_POINTS } from "./trail.ts";

const SAMPLE_MS = 100;
const CHART_MS = 5000;
const CHARTED_PATH_POINTS = 3000;

export const avatarAgent: AgentKind<AvatarConfig, EdgeContext> = {
  kind: "avatar",
  description: "Plays a bot, or watches a player, in Unreal Tournament 2004 through GameBots.",
  absence: "The bot leaves the game.",
  onTwin: withTwinLinks,
  config: avatarConfig,

  async start(config, context) {
    const { id, bus, clock, site } = context;
    const password = config.password && await clock.waitFor(readSecret(config.password, site.folder));
    // A password that cannot be sent is refused now, and not when the server asks.
    formatCommand("PASSWORD", { Password: password });
    const avatar = new Avatar(config, password, context);
    const { client, steering, isObserver } = avatar;

    clock.every(SAMPLE_MS, () => avatar.sample());
    clock.every(1000, () => {
      bus.publish(topics.MEASURES, avatar.measures());
      bus.publish(topics.DIALOGUE, client.transcript.dialogue);
    });
    const publishChart = (): void => bus.publish(topics.CHART, avatar.chart(CHARTED_PATH_POINTS));
    clock.after(1000, publishChart);
    clock.every(CHART_MS, publishChart);

    const timetable = new Timetable(context);
    bus.subscribe(topics.INTENT, ({ avatar: addressee, ...movement }) => {
      if (addressee !== id || isObserver || !timetable.isOpen) return;
      steering.intend(movement, clock.now_ms());
      avatar.steer();
    });
    bus.serve(topics.PILOT, ({ for_s, ...movement }) => {
      if (isObserver) throw new InputError("an observer cannot move the player that it watches");
      timetable.requireOpen();
      if (client.phase !== "joined") throw new Failure("the bot is not in a game");
      steering.pilot(movement, 1000 * for_s, clock.now_ms());
      avatar.steer();
      return {};
    });
    bus.serve(topics.CORRECT, ({ on }) => {
      if (isObserver) throw new InputError("an observer has no aim to correct");
      steering.isCorrecting = on;
      return {};
    });
    bus.serve(topics.TALLY, ({ restart }) => {
      const reply = { measures: avatar.measures(), chart: avatar.chart(MAX_PATH_POINTS) };
      if (!restart) return reply;
      avatar.resetScore();
      publishChart();
      return reply;
    });
    context.report(() => [
      { name: "messages", label: "Messages from the game", value: client.counts.messages },
      { name: "joins", label: "Times joined", value: client.counts.joins },
    ]);
  },
};
