// What simulated scanners say on their lines.
import { Buffer } from "node:buffer";
import { encodePacket, SAMPLES_PER_PACKET } from "../../../../edge/scanners/ldrobot.ts";
import * as rplidar from "../../../../edge/scanners/rplidar.ts";
import type { Sample } from "../../../../edge/scanners/scan.ts";
import type { Head } from "./head.ts";

export interface Firmware {
  hear(bytes: Uint8Array): void;
  /** The bytes that it sends, now that its head has taken these samples. */
  say(samples: readonly Sample[], now_ms: number): Uint8Array;
}

export function firmwareOf(head: Head): Firmware {
  return head.config.model === "rplidar" ? new RplidarFirmware(head) : new LdrobotFirmware(head);
}

class LdrobotFirmware implements Firmware {
  readonly #waiting: Sample[] = [];

  constructor(private readonly head: Head) {}

  hear(): void {}

  say(samples: readonly Sample[], now_ms: number): Uint8Array {
    this.#waiting.push(...samples);
    const packets: Uint8Array[] = [];
    while (this.#waiting.length >= SAMPLES_PER_PACKET) {
      const own = this.#waiting.splice(0, SAMPLES_PER_PACKET);
      packets.push(encodePacket({
        speed_deg_s: this.head.speed_deg_s,
        start_deg: own[0].clockwise_deg,
        end_deg: own[own.length - 1].clockwise_deg,
        ranges_m: own.map(({ range_m }) => range_m),
        stamp_ms: now_ms,
      }));
    }
    return Buffer.concat(packets);
  }
}

const GREETING = Buffer.from("RP LIDAR System.\r\n");
const ERROR_CODE = 1;

/** It is silent until it is asked to scan, and, like an A2, until its motor has been started. */
class RplidarFirmware implements Firmware {
  readonly #heard: number[] = [];
  readonly #answers: Uint8Array[] = [];
  #isScanning = false;
  #isTurning = false;
  #latest_deg = 0;

  constructor(private readonly head: Head) {}

  hear(bytes: Uint8Array): void {
    const heard = this.#heard;
    for (const byte of bytes) {
      if (heard.length === 0 && byte !== rplidar.REQUEST_MARK) continue;
      heard.push(byte);
      const length = heard[1] & 0x80 ? 4 + heard[2] : 2;
      if (heard.length === length) this.#obey(heard.splice(0));
    }
  }

  say(samples: readonly Sample[]): Uint8Array {
    if (this.head.fault === "unhealthy") this.#isScanning = false;
    const parts = this.#answers.splice(0);
    for (const sample of this.#isScanning && this.#isTurning ? samples : []) {
      parts.push(rplidar.encodeNode(sample, sample.clockwise_deg < this.#latest_deg));
      this.#latest_deg = sample.clockwise_deg;
    }
    return Buffer.concat(parts);
  }

  #obey(request: readonly number[]): void {
    const { REQUESTS, HEALTH } = rplidar;
    const code = request[1];
    const isUnhealthy = this.head.fault === "unhealthy";
    if (code === REQUESTS.motor) {
      const isSound = request.reduce((sum, byte) => sum ^ byte) === 0;
      if (isSound) this.#isTurning = request[3] + request[4] > 0;
      return;
    }
    // Any other request ends a scan.
    this.#isScanning = code === REQUESTS.scan && !isUnhealthy;
    if (this.#isScanning) this.#answers.push(rplidar.SCAN_DESCRIPTOR);
    if (code === REQUESTS.health) {
      const report = isUnhealthy ? [HEALTH.error, ERROR_CODE, 0] : [HEALTH.good, 0, 0];
      this.#answers.push(rplidar.HEALTH_DESCRIPTOR, Uint8Array.from(report));
    }
    if (code === REQUESTS.reset) {
      if (isUnhealthy) this.head.fault = "none";
      this.#answers.push(GREETING);
    }
  }
}
