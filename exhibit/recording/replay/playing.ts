import type { Clock } from "../../../core/clock.ts";
import { Failure, InputError } from "../../../core/errors.ts";
import type { Log } from "../../../core/log.ts";
import { type Client, openClient } from "../../../mqtt/client.ts";
import { deviceId } from "../../../mqtt/presence.ts";
import { Session } from "../../../mqtt/session.ts";
import { topicName } from "../../../mqtt/topic.ts";
import { PLAYBACK, type Playback, STEER_REPLAY, type Steering } from "../../../mqtt/topics/replay.ts";
import type { Connect } from "../../../mqtt/transport.ts";
import type { Recording } from "../recording.ts";
import { Outlet, type OutletOptions } from "./outlet.ts";
import { Player, type PlayerOptions } from "./player.ts";

/** The name that the player has on the bus. */
export const REPLAY: string = PLAYBACK.owner;
const ANSWER_MS = 5000;
const TELLING_MS = 250;

export interface PlayingOptions extends PlayerOptions, OutletOptions {
  readonly connect: Connect;
  readonly clock: Clock;
  readonly log: Log;
  /** Whether real devices follow it. */
  readonly isDriving?: boolean;
  /** Default: the player keeps the time itself. */
  readonly timekeeper?: string;
  /** Runs once the broker is there, and before anything is played. */
  prepare?(client: Client): Promise<void>;
}

export interface Playing extends AsyncDisposable {
  readonly playback: Playback;
  readonly sent: number;
  steer(steering: Steering): void;
  /** Resolves when it first comes to the end. Rejects if it fails. */
  readonly ended: Promise<void>;
  readonly failed: Promise<never>;
}

/** Plays a recording to a broker, and leaves nothing on it afterwards. */
export async function play(recording: Recording, options: PlayingOptions): Promise<Playing> {
  const { name, connect, log, isDriving, timekeeper = REPLAY } = options;
  await using stack = new AsyncDisposableStack();
  const client = stack.use(openClient({ id: REPLAY, site: { name, timekeeper }, connect, clock: options.clock, log }));
  const { bus, clock, time, failed } = client;
  const ended = Promise.withResolvers<void>();
  const quiet = { ...log, warn() {}, info() {} };
  const session = new Session({
    connect,
    client: { id: `${deviceId(name, REPLAY)}--all` },
    log: quiet,
    onError: ended.reject,
  });
  stack.defer(() => session.close());

  const isReady = (): boolean => bus.online && session.online;
  await within(clock, () => isReady() && (timekeeper === REPLAY || time.offset() !== undefined), ANSWER_MS);
  if (!isReady()) throw new Failure("cannot reach the broker");
  await options.prepare?.(client);

  const outlet = new Outlet(options, { session, clock, time });
  const audience = { hear: outlet.hear.bind(outlet), jumped: outlet.jumped.bind(outlet), ended: ended.resolve };
  const player = new Player(recording, options, audience, clock);
  const tell = (): void => bus.publish(PLAYBACK, player.playback);
  const steer = (steering: Steering): void => {
    // The guard against flashing ran before the recording was made, and knows nothing of a higher speed.
    if (isDriving && (steering.speed ?? 1) !== 1) throw new InputError("real devices are driven at speed 1 only");
    player.steer(steering);
    tell();
  };
  bus.serve(STEER_REPLAY, (steering) => {
    steer(steering);
    return {};
  });
  clock.every(TELLING_MS, tell);
  stack.defer(async () => {
    await client[Symbol.asyncDispose]();
    player[Symbol.dispose]();
    outlet.clear();
    session.retain(topicName(name, REPLAY, PLAYBACK.channel), new Uint8Array());
  });

  const running = stack.move();
  return {
    steer,
    failed,
    ended: Promise.race([ended.promise, failed]),
    get playback() {
      return player.playback;
    },
    get sent() {
      return outlet.sent;
    },
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}

async function within(clock: Clock, isDone: () => boolean, most_ms: number): Promise<void> {
  for (let waited_ms = 0; !isDone() && waited_ms < most_ms; waited_ms += 20) await clock.sleep(20);
}
