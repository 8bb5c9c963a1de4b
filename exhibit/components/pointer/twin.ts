import type { Cancel } from "../../../core/clock.ts";
import type { Random } from "../../../core/random.ts";
import type { SimulatedDevice } from "../../../edge/link/patchboard.ts";
import { POINTER_CAMERA, pointerAgent } from "../../../edge/pointer/agent.ts";
import {
  COLOUR_NAMES,
  LESSON,
  POINTING,
  type Pointing,
  SAID,
  SAY,
  TEACH,
  type Teaching,
} from "../../../mqtt/topics/bridge.ts";
import { agentsOf, type HostContext } from "../../site/site.ts";
import type { TwinPart } from "../../twin/part.ts";

type Colour = typeof COLOUR_NAMES[number];

const PAINT = { red: [200, 45, 40], blue: [40, 80, 190], wall: [150, 140, 125] };
const NOISE_LEVELS = 12;
/** How long they wait for somebody else to grade, and then with the card down. */
const WAIT_MS = { grade: 8000, between: 900 };
const BEST = 10;
const KEPT = 100;

export function simulateTeacher(
  { teacher: teaching }: { teacher: Teaching },
  context: HostContext,
): TwinPart | undefined {
  const { bus } = context;
  const pointer = agentsOf(context.site, pointerAgent).find(({ config }) => config.camera.kind === "twin");
  if (pointer === undefined) return undefined;
  const random = context.random.fork("teacher");
  const teacher = new Teacher(teaching, random, context);
  bus.serve(TEACH, (changes) => {
    teacher.change(changes);
    return {};
  });
  bus.subscribe(POINTING, (pointing, { agent }) => {
    if (agent === pointer.id) teacher.see(pointing);
  });
  bus.subscribe(SAID, ({ text }, { agent }) => teacher.hear(text, agent));
  const camera: SimulatedDevice = (host) => ({ write: () => host.data(picture(teacher.card, random)), close() {} });
  return { devices: new Map([[`${pointer.id}/${POINTER_CAMERA.name}`, camera]]) };
}

/** Someone who holds up cards to the avatar's camera, each colour once in every two, and can grade its answers. */
class Teacher {
  card: Colour | undefined;
  readonly #deck: Colour[] = [];
  #lesson: Teaching & { trials: number; right: boolean[] };
  #pointing: Pointing = {};
  #isAsked = false;
  #stopWaiting: Cancel = () => {};

  constructor(teaching: Teaching, private readonly random: Random, private readonly context: HostContext) {
    this.#lesson = { ...teaching, trials: 0, right: [] };
    this.#nextCard();
    context.bus.publish(LESSON, this.#lesson);
  }

  change(changes: Partial<Teaching & { trials: number; right: boolean[] }>): void {
    this.#lesson = { ...this.#lesson, ...changes };
    this.context.bus.publish(LESSON, this.#lesson);
  }

  see(pointing: Pointing): void {
    this.#pointing = pointing;
    if (!pointing.side || pointing.colour !== this.card) return;
    const { left, trials, right } = this.#lesson;
    const isRight = (pointing.colour === left) === (pointing.side === "left");
    this.change({ trials: trials + 1, right: [...right, isRight].slice(-KEPT) });
    this.#stopWaiting = this.context.clock.after(WAIT_MS.grade, () => this.#nextCard());
  }

  /** `text` is what a bridge has said. */
  hear(text: string, bridge: string): void {
    if (!this.card || !this.#pointing.side) return;
    if (this.#isAsked && text.startsWith("GRADE")) return this.#nextCard();
    if (!text.startsWith("Saw_")) return;
    this.#isAsked = true;
    if (!this.#lesson.rewards) return;
    const grade = this.#lesson.right.at(-1) ? BEST : 0;
    // A bridge that is away is the watch's business.
    this.context.bus.request(SAY, bridge, { text: `GRADE ${grade}` }).catch(() => {});
  }

  #nextCard(): void {
    this.#stopWaiting();
    this.card = undefined;
    this.#isAsked = false;
    if (this.#deck.length === 0) this.#deck.push(...this.random.chance(0.5) ? COLOUR_NAMES : COLOUR_NAMES.toReversed());
    this.#stopWaiting = this.context.clock.after(WAIT_MS.between, () => {
      this.card = this.#deck.pop();
    });
  }
}

/** What the camera sees, as red, green and blue for each pixel. */
function picture(card: Colour | undefined, random: Random): Uint8Array {
  const [width, height] = POINTER_CAMERA.picture;
  const rgb = new Uint8ClampedArray(3 * width * height);
  for (let i = 0; i < width * height; i++) {
    const x = i % width / width;
    const y = i / width / height;
    const paint = PAINT[card && x > 0.2 && x < 0.7 && y > 0.2 && y < 0.8 ? card : "wall"];
    const noise = random.word();
    for (let c = 0; c < 3; c++) {
      rgb[3 * i + c] = (1 - 0.3 * x) * paint[c] + NOISE_LEVELS * ((noise >>> 8 * c & 255) / 128 - 1);
    }
  }
  return new Uint8Array(rgb.buffer);
}
