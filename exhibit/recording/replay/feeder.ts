import type { LocalBroker } from "../../../mqtt/local_broker.ts";
import { topicName } from "../../../mqtt/topic.ts";
import type { Transport } from "../../../mqtt/transport.ts";
import type { Entry } from "../address.ts";
import { roleOf } from "./roles.ts";

/**
 * Publishes a recording's inputs to a brain that is run again.
 *
 * In a rehearsal many messages share an instant, and their order matters. So each input is sent as soon as the outputs
 * that were recorded before it have been made again, or else when the instant has nothing more to give.
 */
export class Feeder {
  /** How many inputs have been sent. */
  inputs = 0;
  readonly #transport: Transport;
  /** What is left of the present instant, last first. */
  #due: Entry[] = [];

  constructor(
    broker: LocalBroker,
    private readonly site: string,
    private readonly brain: ReadonlySet<string>,
    private readonly now_ns: () => bigint,
  ) {
    this.#transport = broker.connect({ id: "recording" }, { up() {}, down() {}, message() {} });
  }

  get isWaiting(): boolean {
    return this.#due.length > 0;
  }

  /** Takes the recorded inputs and outputs of the next instant. */
  expect(instant: readonly Entry[]): void {
    this.#due = instant.toReversed();
  }

  /** Sends the inputs that wait for no output. */
  sendReady(): void {
    for (let next = this.#next(); next && roleOf(next.address, this.brain) === "input"; next = this.#next()) {
      this.#send(this.#due.pop()!);
    }
  }

  /** Notes an output that the brain has made again, and sends the inputs that waited for it. */
  heard({ address }: Entry): void {
    const awaited = this.#next()?.address;
    if (awaited?.agent === address.agent && awaited.channel === address.channel) this.#due.pop();
    this.sendReady();
  }

  /** Sends the rest of the instant's inputs, whose outputs did not come. */
  sendRest(): void {
    for (const entry of this.#due.splice(0).reverse()) this.#send(entry);
  }

  /** The next entry, if its time has come. */
  #next(): Entry | undefined {
    const next = this.#due.at(-1);
    return next?.at_ns === this.now_ns() ? next : undefined;
  }

  #send({ address, payload }: Entry): void {
    if (roleOf(address, this.brain) !== "input") return;
    const topic = topicName(this.site, address.agent, address.channel) + (address.detail ? `/${address.detail}` : "");
    this.inputs++;
    this.#transport.publish({ topic, payload, qos: 0, retain: address.isRetained });
  }
}
