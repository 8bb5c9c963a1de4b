import { z } from "zod";
import { InputError, quote } from "../../core/errors.ts";
import type { Format } from "../../core/store.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import { type Microphones, type Wiring, wiring } from "../../mqtt/topics/microphones.ts";
import type { PlannedInput } from "./config.ts";
import { type Microphone, SOUND_M_S } from "./microphone.ts";

const entry = z.object({
  /** What the site file said at the time. If that has changed, the microphones have been moved. */
  planned: z.array(z.object({ channel: z.int(), x_m: z.number(), y_m: z.number(), z_m: z.number() })),
  measured: wiring,
});
type Entry = z.infer<typeof entry>;

export const FORMAT: Format<Entry[]> = {
  name: "calibration",
  version: 1,
  isIrreplaceable: true,
  schema: z.array(entry),
};

function plannedOf({ layout }: PlannedInput): Entry["planned"] {
  return layout.microphones.map(({ channel, place: [x_m, y_m, z_m] }) => ({ channel: channel + 1, x_m, y_m, z_m }));
}

/** What calibration has found of an agent's inputs. */
export class Wirings {
  #entries: Entry[] = [];

  constructor(private readonly inputs: readonly PlannedInput[], private readonly context: AgentContext) {}

  async load(): Promise<void> {
    this.#entries = await this.context.clock.waitFor(this.context.store.load(FORMAT)) ?? [];
    this.#alert();
  }

  get sound_m_s(): number {
    return this.inputs.map((input) => this.#measured(input)).find(Boolean)?.sound_m_s ?? SOUND_M_S;
  }

  /** The input's microphones that are used to place sounds. */
  microphones(input: PlannedInput): readonly Microphone[] {
    return this.#measured(input)?.channels.map(({ channel, x_m, y_m, z_m, delay_ms }) => (
      { channel: channel - 1, place: [x_m, y_m, z_m], delay_s: delay_ms / 1000 }
    )) ?? input.layout.microphones;
  }

  describe(): Microphones["inputs"] {
    return this.inputs.map((input) => ({
      name: input.name,
      planned: plannedOf(input),
      measured: this.#measured(input),
    }));
  }

  /** Replaces those of some inputs. Returns the path of a copy of the file as it was. */
  async amend(wirings: readonly Wiring[]): Promise<string | undefined> {
    const { clock, store } = this.context;
    const fresh = wirings.map((measured) => {
      const input = this.inputs.find(({ name }) => name === measured.name);
      if (input === undefined) throw new InputError(`there is no input ${quote(measured.name)}`);
      const planned = plannedOf(input);
      const channels = measured.channels.map(({ channel }) => channel);
      if (
        channels.length === 0 || planned.filter(({ channel }) => channels.includes(channel)).length < channels.length
      ) {
        throw new InputError(`the channels of ${input.name} must be some of those in the site file, each once`);
      }
      return { planned, measured };
    });
    const entries = [
      ...this.#entries.filter(({ measured }) => !wirings.some(({ name }) => name === measured.name)),
      ...fresh,
    ];
    const backup = await clock.waitFor(store.replace(FORMAT, entries, clock.wall_ms()));
    this.#entries = entries;
    this.#alert();
    return backup;
  }

  #entry({ name }: PlannedInput): Entry | undefined {
    return this.#entries.find(({ measured }) => measured.name === name);
  }

  #measured(input: PlannedInput): Wiring | undefined {
    const { planned, measured } = this.#entry(input) ?? {};
    return JSON.stringify(planned) === JSON.stringify(plannedOf(input)) ? measured : undefined;
  }

  #alert(): void {
    const moved = this.inputs.filter((input) => this.#entry(input) && !this.#measured(input)).map(({ name }) => name);
    const gone = this.#entries.map(({ measured }) => measured.name)
      .filter((stored) => !this.inputs.some(({ name }) => name === stored));
    const fresh = this.inputs.filter((input) => !this.#entry(input)).map(({ name }) => name);
    const alert = (cause: string): void =>
      this.context.alerts.raise(
        "calibration",
        `${cause}, so sounds are placed only roughly. Run: innervate calibrate microphones`,
      );
    if (moved.length > 0) alert(`The microphones of ${moved.join(", ")} have been moved since calibration`);
    else if (gone.length > 0 && fresh.length > 0) {
      alert(`The calibration is of ${gone.join(", ")}, and the site file now has ${fresh.join(", ")}`);
    } else this.context.alerts.clear("calibration");
  }
}
