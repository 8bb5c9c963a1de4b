import { Failure, InputError } from "../../core/errors.ts";
import { readSecret } from "../../core/secret.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { Timetable } from "../../mqtt/timetable.ts";
import * as topics from "../../mqtt/topics/avatar.ts";
import { describeLink } from "../link/address.ts";
import type { EdgeContext } from "../link/context.ts";
import { Client } from "./client.ts";
import { formatCommand, type Message } from "./codec.ts";
import { type AvatarConfig, avatarConfig } from "./config.ts";
import { Armourer } from "./correction.ts";
import { Scorecard } from "./measures.ts";
import { sceneOf } from "./scene.ts";
import { Senses } from "./senses.ts";
import { Steering } from "./steering.ts";
import { MAX_PATH_POINTS } from "./trail.ts";
import { World } from "./world.ts";

const SAMPLE_MS = 100;
const CHART_MS = 5000;
const CHARTED_PATH_POINTS = 3000;
/** A server takes a few seconds to change its map. */
const ABSENT_MS = 5000;

export const avatarAgent: AgentKind<AvatarConfig, EdgeContext> = {
  kind: "avatar",
  description: "Plays a bot, or watches a player, in Unreal Tournament 2004 through GameBots.",
  absence: "The bot leaves the game.",
  config: avatarConfig,

  async start(config, context) {
    const { id, bus, clock, alerts, site } = context;
    const password = config.password && await clock.waitFor(readSecret(config.password, site.folder));
    // One that cannot be sent is refused now, and not when the server asks.
    formatCommand("PASSWORD", { Password: password });
    const observer = config.observe !== undefined;
    const world = new World();
    const senses = new Senses();
    const armourer = new Armourer(context.random);
    const steering = new Steering(world, armourer);
    steering.isCorrecting = config.correction;
    let card = new Scorecard(world.atlas.points);
    let perceived = 0;

    const count = (message: Message): void => {
      if (message.type === "IPK") {
        // The server reports the weapons that a player is born with as picked up, before its first batch.
        if (world.self) card.counts.items++;
        armourer.restock(message.text("Type") ?? "");
      } else if (message.type === "DIE") {
        card.counts.deaths++;
        card.step(0, undefined);
        armourer.restock();
      } else if (message.type === "KIL" && world.id !== undefined) {
        if (message.text("Killer") === world.id && message.text("Id") !== world.id) card.counts.kills++;
      }
    };
    const steer = (): void => client.send(...steering.orders(clock.now_ms()));
    const client: Client = new Client(config, password, context, {
      message(message) {
        const { atlas } = world;
        world.hear(message, clock.now_ms());
        if (world.atlas !== atlas) card = new Scorecard(world.atlas.points);
        count(message);
      },
      caughtUp() {
        if (observer || world.poses === perceived) return;
        perceived = world.poses;
        if (world.self) bus.publish(topics.PERCEPT, senses.perceive(world, world.self, clock.now_ms()));
        steer();
      },
      lost() {
        world.blank();
        armourer.restock();
        card.step(0, undefined);
      },
    });
    const status = (): topics.AvatarStatus =>
      client.phase !== "joined" ? client.phase : world.isPaused ? "paused" : world.self ? "alive" : "dead";
    const measures = (): topics.Measures => ({
      player: config.observe ?? config.name,
      level: world.level,
      ...card.measures,
    });
    const chart = (points: number): topics.Chart => ({
      ...world.atlas.chart(card.exploration.visited),
      path: card.trail.latest(points),
    });

    let sampled_ms = clock.now_ms();
    let present_ms = clock.now_ms();
    clock.every(SAMPLE_MS, () => {
      const now_ms = clock.now_ms();
      if (client.phase === "joined" && !world.isPaused) card.step((now_ms - sampled_ms) / 1000, world.self);
      sampled_ms = now_ms;
      steer();
      const fault = client.fault && `The game server (${describeLink(config.link)}) ${client.fault}.`;
      if (client.phase === "joined") {
        present_ms = now_ms;
        alerts.clear("game");
      } else if (fault && now_ms - present_ms >= ABSENT_MS) alerts.raise("game", fault);
      bus.publish(topics.SCENE, {
        status: status(),
        fault,
        observer,
        correction: steering.isCorrecting,
        piloted: steering.isPiloted(now_ms),
        ...sceneOf(world, !observer),
      });
    });
    clock.every(1000, () => {
      bus.publish(topics.MEASURES, measures());
      bus.publish(topics.DIALOGUE, client.transcript.dialogue);
    });
    const publishChart = (): void => bus.publish(topics.CHART, chart(CHARTED_PATH_POINTS));
    clock.after(1000, publishChart);
    clock.every(CHART_MS, publishChart);

    const timetable = new Timetable(context);
    bus.subscribe(topics.INTENT, ({ avatar, ...movement }) => {
      if (avatar !== id || observer || !timetable.isOpen) return;
      steering.intend(movement, clock.now_ms());
      steer();
    });
    bus.serve(topics.PILOT, ({ for_s, ...movement }) => {
      if (observer) throw new InputError("an observer cannot move the player that it watches");
      timetable.requireOpen();
      if (client.phase !== "joined") throw new Failure("the bot is not in a game");
      steering.pilot(movement, 1000 * for_s, clock.now_ms());
      steer();
      return {};
    });
    bus.serve(topics.CORRECT, ({ on }) => {
      if (observer) throw new InputError("an observer has no aim to correct");
      steering.isCorrecting = on;
      return {};
    });
    bus.serve(topics.TALLY, ({ restart }) => {
      const reply = { measures: measures(), chart: chart(MAX_PATH_POINTS) };
      if (!restart) return reply;
      card = new Scorecard(world.atlas.points);
      publishChart();
      return reply;
    });
    context.report(() => [
      { name: "messages", label: "Messages from the game", value: client.counts.messages },
      { name: "joins", label: "Times joined", value: client.counts.joins },
    ]);
  },
};
