import { Buffer } from "node:buffer";
import type { Cancel, Clock } from "../../../../core/clock.ts";
import type { Random } from "../../../../core/random.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import * as pjlink from "../../../../edge/projectors/codec.ts";
import type { SimulatedFault } from "../../../../mqtt/topics/projectors.ts";

const { ERRORS } = pjlink;
const TAKES_MS = { reply: 40, idle: 30_000, warming: 30_000, cooling: 90_000 };
const INPUTS = ["11", "21", "31", "32"];
const STATUS: Partial<Record<SimulatedFault, string>> = { filter: "000010", lamp: "020000" };
const FIXED: Readonly<Record<string, string>> = {
  NAME: "twin",
  INF1: "Innervate",
  INF2: "Simulated projector",
  INFO: "",
  CLSS: "1",
  AVMT: "30",
  INST: INPUTS.join(" "),
};

export interface ProjectorModel {
  readonly password?: string;
  /** Whether it knows the newer login. */
  readonly sha256: boolean;
  readonly lamp_h: number;
}

/** A lamp projector. It takes no order while it warms or cools, and misses what is sent before it has replied. */
export class SimulatedProjector {
  #power: typeof pjlink.POWER_STATES[number] = "off";
  #fault: SimulatedFault = "none";
  #input = INPUTS[0];
  #burned_ms = 0;
  #lit_ms: number | undefined;
  #cancelChange: Cancel = () => {};

  constructor(private readonly model: ProjectorModel, private readonly clock: Clock, private readonly random: Random) {}

  inflict(fault: SimulatedFault): void {
    this.#fault = fault;
    if (fault === "lamp" || fault === "power-cut") this.#become("off");
  }

  readonly device: SimulatedDevice = (host) => {
    const lines = new pjlink.Lines();
    const door = this.#door();
    let cancel: Cancel = () => {};
    let listening = false;
    const say = (line: string, { last = false } = {}): void => {
      cancel();
      listening = false;
      cancel = this.clock.after(TAKES_MS.reply, () => {
        listening = !last;
        cancel = this.clock.after(last ? TAKES_MS.reply : TAKES_MS.idle, () => host.closed("it hung up"));
        if (this.#fault !== "silent") host.data(pjlink.lineBytes(line));
      });
    };
    const hear = (line: string): void => {
      if (!listening || this.#fault === "silent") return;
      if (line === pjlink.ASK_FOR_SHA256 && door.offersSha256()) return say(door.challengeAgain());
      const start = Math.max(0, line.indexOf("%"));
      if (!door.admits(line.slice(0, start))) return say("PJLINK ERRA", { last: true });
      const [, command, parameter] = /^%1(\w{4}) (.*)$/.exec(line.slice(start).toUpperCase()) ?? [];
      if (command) say(`%1${command}=${this.#answer(command, parameter)}`, { last: this.#fault === "curt" });
    };
    say(door.greeting);
    return { write: (bytes) => lines.push(bytes).forEach(hear), close: () => cancel() };
  };

  /** The login of one connection. */
  #door() {
    const { password = "", sha256 } = this.model;
    const draw = (bytes: number): string =>
      Buffer.from(Array.from({ length: bytes }, () => this.random.index(256))).toString("hex");
    let challenge = draw(4);
    let isOpen = password === "";
    const expected = (proof: string): string =>
      challenge.length === 8
        ? pjlink.md5Proof(challenge, password)
        : pjlink.sha256Proof(challenge, password, Buffer.from(proof.slice(0, 2 * pjlink.NONCE_BYTES), "hex"));
    return {
      greeting: isOpen ? "PJLINK 0" : `PJLINK 1 ${challenge}`,
      offersSha256: () => sha256 && !isOpen,
      challengeAgain: () => {
        challenge = draw(pjlink.NONCE_BYTES);
        return `PJLINK 2 ${challenge}`;
      },
      admits: (proof: string) => {
        isOpen ||= proof === expected(proof);
        return isOpen;
      },
    };
  }

  #answer(command: string, parameter: string): string {
    if (this.#fault === "busy") return ERRORS.busy;
    if (command === "POWR") return this.#switch(parameter);
    if (command === "INPT") return this.#select(parameter);
    const burned_ms = this.#burned_ms + (this.#lit_ms === undefined ? 0 : this.clock.now_ms() - this.#lit_ms);
    const answers: Readonly<Record<string, string>> = {
      ...FIXED,
      ERST: STATUS[this.#fault] ?? "000000",
      LAMP: `${Math.floor(this.model.lamp_h + burned_ms / 3_600_000)} ${Number(this.#lit_ms !== undefined)}`,
    };
    return !Object.hasOwn(answers, command) ? ERRORS.unknown : parameter === "?" ? answers[command] : ERRORS.parameter;
  }

  #switch(parameter: string): string {
    if (parameter === "?") return String(pjlink.POWER_STATES.indexOf(this.#power));
    if (parameter !== "0" && parameter !== "1") return ERRORS.parameter;
    if (this.#power === "warming" || this.#power === "cooling") return ERRORS.busy;
    if (parameter === "1" && this.#fault === "lamp") return ERRORS.failure;
    if (parameter === "1" && this.#power === "off") this.#become("warming");
    if (parameter === "0" && this.#power === "on") this.#become("cooling");
    return "OK";
  }

  #select(parameter: string): string {
    if (this.#power !== "on") return ERRORS.busy;
    if (parameter === "?") return this.#input;
    if (!INPUTS.includes(parameter)) return ERRORS.parameter;
    this.#input = parameter;
    return "OK";
  }

  #become(power: typeof pjlink.POWER_STATES[number]): void {
    const now_ms = this.clock.now_ms();
    this.#cancelChange();
    this.#burned_ms += now_ms - (this.#lit_ms ?? now_ms);
    this.#power = power;
    this.#lit_ms = power === "on" || power === "warming" ? now_ms : undefined;
    if (power === "on" || power === "off") return;
    this.#cancelChange = this.clock.after(TAKES_MS[power], () => this.#become(power === "warming" ? "on" : "off"));
  }
}
