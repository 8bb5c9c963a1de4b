import { Buffer } from "node:buffer";
import type { Protocol } from "../../../../edge/gazers/visca/framing.ts";
import type { ChannelEvents } from "../../../../edge/link/link.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import type { SimulatedCamera } from "./camera.ts";

/** The cable or the socket that some simulated cameras answer on. */
export class SimulatedLine {
  #host: ChannelEvents | undefined;
  readonly #unsent: Uint8Array[] = [];
  /** On a chain, a camera has no address until it is given one, and loses it when it restarts. */
  readonly #addressed = new Set<SimulatedCamera>();
  #sequence = 0;

  /** `cameras` has each by its address. */
  constructor(private readonly protocol: Protocol, private readonly cameras: ReadonlyMap<number, SimulatedCamera>) {}

  readonly device: SimulatedDevice = (host) => {
    this.#host = host;
    let pending: number[] = [];
    const nextLength = (): number =>
      this.protocol === "ip" ? (pending.length < 8 ? 0 : 8 + pending[3]) : pending.indexOf(0xff) + 1;
    return {
      write: (bytes) => {
        pending = [...pending, ...bytes];
        for (let length = nextLength(); length > 0 && length <= pending.length; length = nextLength()) {
          if (this.protocol === "ip") this.#hearDatagram(Buffer.from(pending.splice(0, length)));
          else this.#hearPacket(pending.splice(0, length));
        }
      },
      close: () => {
        if (this.#host === host) this.#host = undefined;
      },
    };
  };

  /** Sends what the cameras have had to say since the last call. */
  flush(): void {
    for (const [address, camera] of this.cameras) {
      if (camera.outbox.length === 0) continue;
      for (const message of camera.outbox.splice(0)) {
        if (message[0] === 0x38) this.#addressed.delete(camera);
        if (camera.fault !== "silent") this.#send(0x0111, [0x80 + 0x10 * address, ...message, 0xff]);
      }
    }
    if (this.#unsent.length > 0) this.#unsent.splice(0).forEach((bytes) => this.#host?.data(bytes));
  }

  #hearDatagram(datagram: Buffer): void {
    if (this.cameras.get(1)!.isDeaf) return;
    const type = datagram.readUInt16BE(0);
    const sequence = datagram.readUInt32BE(4);
    const last = this.#sequence;
    const payload = [...datagram.subarray(8)];
    this.#sequence = sequence;
    if (type === 0x0200 && payload[0] === 0x01) return this.#send(0x0201, [0x01]);
    if (type !== (payload[1] === 0x09 ? 0x0110 : 0x0100)) return this.#send(0x0200, [0x0f, 0x02]);
    if (sequence > last) return this.#hearPacket(payload);
    this.#send(0x0200, [0x0f, 0x01]);
    this.#sequence = last;
  }

  #hearPacket([header, ...rest]: number[]): void {
    const message = rest.slice(0, -1);
    if (header !== 0x88) {
      const camera = this.cameras.get(header - 0x80);
      if (camera && (this.protocol !== "chain" || this.#addressed.has(camera))) camera.hear(message);
      return;
    }
    const listening = [...this.cameras.values()].filter((camera) => !camera.isDeaf);
    if (listening.length === 0) return;
    const isAddressSet = message[0] === 0x30;
    listening.forEach((camera) => isAddressSet ? this.#addressed.add(camera) : camera.clear());
    this.#send(0x0111, isAddressSet ? [0x88, 0x30, Math.max(...this.cameras.keys()) + 1, 0xff] : [header, ...rest]);
  }

  #send(type: number, payload: number[]): void {
    const header = Buffer.alloc(this.protocol === "ip" ? 8 : 0);
    if (this.protocol === "ip") {
      header.writeUInt16BE(type, 0);
      header.writeUInt16BE(payload.length, 2);
      header.writeUInt32BE(this.#sequence, 4);
    }
    this.#unsent.push(Uint8Array.of(...header, ...payload));
  }
}
