import type { Timetable } from "../../mqtt/timetable.ts";
import type { PartFault, ProjectorState } from "../../mqtt/topics/projectors.ts";
import { describeLink } from "../link/address.ts";
import type { EdgeContext } from "../link/context.ts";
import type { ProjectorConfig } from "./config.ts";
import { Line } from "./line.ts";
import { type Findings, round, type Trouble } from "./round.ts";

/** A projector is often silent or busy for a while when it boots, or just after it is switched. */
const TROUBLE_MS = 90_000;
/** Time enough to cool down and warm up again. */
const SWITCHING_MS = 300_000;

const REMEDIES: Readonly<Record<PartFault["part"], string>> = {
  fan: "Have its fan repaired",
  lamp: "Replace its lamp",
  temperature: "Clear its vents and cool the room",
  cover: "Close its cover",
  filter: "Clean its filter",
  other: "Look at its panel",
};

/** One projector: keeps it as the hours want it, and tells a person when that fails. */
export class Projector {
  readonly state: ProjectorState;
  #troubled_ms: number | undefined;
  #astray_ms: number | undefined;
  /** It was on or warming when it last said. */
  #wasLit = false;

  constructor(
    name: string,
    private readonly config: ProjectorConfig,
    password: string | undefined,
    private readonly timetable: Timetable,
    private readonly context: EdgeContext,
    changed: () => void,
  ) {
    this.state = { name, power: "unknown", lamps_h: [], faults: [] };
    new Line(name, config, password, {
      begin: (findings) => round(this.#review(), config.input, findings),
      found: (findings) => {
        this.#take(findings);
        changed();
      },
    }, context);
  }

  /** Whether it should be on. */
  #review(): boolean | undefined {
    const wanted = this.timetable.wants("projectors") ?? this.state.wanted;
    if (wanted !== this.state.wanted) {
      this.#astray_ms = undefined;
      this.#troubled_ms = undefined;
    }
    this.state.wanted = wanted;
    return wanted;
  }

  #take({ power, lamps_h = this.state.lamps_h, faults = this.state.faults, trouble }: Findings): void {
    const { state, config: { lamp_life_h = Infinity } } = this;
    const wanted = this.#review();
    Object.assign(state, { power: power ?? "unknown", lamps_h, faults, trouble: trouble?.fault });
    if (power) this.#wasLit = power === "on" || power === "warming";

    const now_ms = this.context.clock.now_ms();
    // Many say nothing in standby. One that cannot be woken is found when it is wanted.
    const matters = trouble !== undefined && (wanted !== false || this.#wasLit);
    const isAstray = wanted !== undefined && (wanted ? power !== "on" : this.#wasLit);
    this.#troubled_ms = matters ? this.#troubled_ms ?? now_ms : undefined;
    this.#astray_ms = isAstray ? this.#astray_ms ?? now_ms : undefined;
    const stuck: Trouble = { fault: `does not switch ${wanted ? "on" : "off"}`, remedy: "Look at its panel" };
    const isStuck = now_ms - (this.#astray_ms ?? now_ms) >= SWITCHING_MS;
    const told = now_ms - (this.#troubled_ms ?? now_ms) >= TROUBLE_MS || isStuck ? trouble ?? stuck : undefined;
    const effect = wanted === false ? "It may be left on" : "Its picture may be missing";
    this.#alert("projector", told && `${told.fault}. ${effect}. ${told.remedy}`);

    const reported = faults.map(({ part, level }) => `${part} ${level}`).join(", ");
    const remedies = faults.map(({ part }) => REMEDIES[part]).join(". ");
    this.#alert("fault", reported && `reports: ${reported}. It may shut itself down. ${remedies}`);
    const worn = `has a lamp that is past its life of ${lamp_life_h} h. Its picture dims, and the lamp may burst`;
    this.#alert("lamp", lamps_h.some((h) => h >= lamp_life_h) ? `${worn}. Replace it, and reset its counter` : "");
  }

  /** No text clears it. */
  #alert(kind: string, text: string | undefined): void {
    const { state: { name }, context: { alerts } } = this;
    if (text) alerts.raise(`${kind}-${name}`, `Projector ${name} (${describeLink(this.config.link)}) ${text}.`);
    else alerts.clear(`${kind}-${name}`);
  }
}
