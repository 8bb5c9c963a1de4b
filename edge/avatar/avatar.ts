import * as topics from "../../mqtt/topics/avatar.ts";
import { describeLink } from "../link/address.ts";
import type { EdgeContext } from "../link/context.ts";
import { Client } from "./client.ts";
import type { Message } from "./codec.ts";
import type { AvatarConfig } from "./config.ts";
import { WeaponSelector } from "./correction.ts";
import { Scorecard } from "./measures.ts";
import { sceneOf } from "./scene.ts";
import { Senses } from "./senses.ts";
import { Steering } from "./steering.ts";
import { World } from "./world.ts";

/** A server takes a few seconds to change its map. */
const ABSENT_MS = 5000;

/** A bot, or the observer of a player: its connection to the game, what it knows of the game, and its score. */
export class Avatar {
  readonly isObserver: boolean;
  readonly steering: Steering;
  readonly client: Client;
  readonly #world = new World();
  readonly #senses = new Senses();
  readonly #weaponSelector: WeaponSelector;
  #scorecard = new Scorecard(this.#world.atlas.points);
  /** How many of the world's poses have been turned into percepts. */
  #perceived = 0;
  #sampled_ms: number;
  #present_ms: number;

  constructor(
    private readonly config: AvatarConfig,
    password: string | undefined,
    private readonly context: EdgeContext,
  ) {
    this.isObserver = config.observe !== undefined;
    this.#weaponSelector = new WeaponSelector(context.random);
    this.steering = new Steering(this.#world, this.#weaponSelector);
    this.steering.isCorrecting = config.correction;
    this.#sampled_ms = context.clock.now_ms();
    this.#present_ms = context.clock.now_ms();
    this.client = new Client(config, password, context, {
      message: (message) => this.#hear(message),
      caughtUp: () => this.#perceive(),
      lost: () => {
        this.#world.blank();
        this.#weaponSelector.restock();
        this.#scorecard.step(0, undefined);
      },
    });
  }

  /** Sends the game whatever orders are due. */
  steer(): void {
    this.client.send(...this.steering.orders(this.context.clock.now_ms()));
  }

  /** Scores the time since the last sample, steers, and publishes the scene. */
  sample(): void {
    const { client, steering, context: { bus, clock, alerts } } = this;
    const world = this.#world;
    const now_ms = clock.now_ms();
    if (client.phase === "joined" && !world.isPaused) {
      this.#scorecard.step((now_ms - this.#sampled_ms) / 1000, world.self);
    }
    this.#sampled_ms = now_ms;
    this.steer();
    const fault = client.fault && `The game server (${describeLink(this.config.link)}) ${client.fault}.`;
    if (client.phase === "joined") {
      this.#present_ms = now_ms;
      alerts.clear("game");
    } else if (fault && now_ms - this.#present_ms >= ABSENT_MS) {
      alerts.raise("game", fault);
    }
    bus.publish(topics.SCENE, {
      status: this.#status(),
      fault,
      observer: this.isObserver,
      correction: steering.isCorrecting,
      piloted: steering.isPiloted(now_ms),
      ...sceneOf(world, !this.isObserver),
    });
  }

  measures(): topics.Measures {
    return { player: this.config.observe ?? this.config.name, level: this.#world.level, ...this.#scorecard.measures };
  }

  /** The map, with the last so many points of the path. */
  chart(pathPoints: number): topics.Chart {
    const { exploration, trail } = this.#scorecard;
    return { ...this.#world.atlas.chart(exploration.visited), path: trail.latest(pathPoints) };
  }

  resetScore(): void {
    this.#scorecard = new Scorecard(this.#world.atlas.points);
  }

  #status(): topics.AvatarStatus {
    if (this.client.phase !== "joined") return this.client.phase;
    if (this.#world.isPaused) return "paused";
    return this.#world.self ? "alive" : "dead";
  }

  #hear(message: Message): void {
    const world = this.#world;
    const { atlas } = world;
    world.hear(message, this.context.clock.now_ms());
    if (world.atlas !== atlas) this.resetScore();
    const { counts } = this.#scorecard;
    if (message.type === "IPK") {
      // The server reports the weapons that a player is born with as picked up, before its first batch.
      if (world.self) counts.items++;
      this.#weaponSelector.restock(message.text("Type") ?? "");
    } else if (message.type === "DIE") {
      counts.deaths++;
      this.#scorecard.step(0, undefined);
      this.#weaponSelector.restock();
    } else if (message.type === "KIL" && world.id !== undefined) {
      if (message.text("Killer") === world.id && message.text("Id") !== world.id) counts.kills++;
    }
  }

  #perceive(): void {
    const { bus, clock } = this.context;
    const world = this.#world;
    if (this.isObserver || world.poses === this.#perceived) return;
    this.#perceived = world.poses;
    if (world.self) bus.publish(topics.PERCEPT, this.#senses.perceive(world, world.self, clock.now_ms()));
    this.steer();
  }
}
