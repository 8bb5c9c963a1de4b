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

const PAINT = { red: [200, 45, 40], blue: [40, 80, 190], wall: [150, 140, 125] };
const NOISE_LEVELS = 12;
/** How long they wait for somebody else to grade, and then with the card down. */
const WAIT_MS = { grade: 8000, between: 900 };
const BEST = 10;
const KEPT = 100;

/** Someone who holds up cards to the avatar's camera, each colour once in every two, and can grade its answers. */
export function simulateTeacher(teaching: Teaching, context: HostContext): [string, SimulatedDevice][] {
  const { bus, clock } = context;
  const pointer = agentsOf(context.site, pointerAgent).find(({ config }) => config.camera.kind === "twin");
  if (pointer === undefined) return [];
  const random = context.random.fork("teacher");
  const deck = [] as typeof COLOUR_NAMES[number][];
  let lesson = { ...teaching, trials: 0, right: [] as boolean[] };
  let card: Pointing["colour"] = undefined;
  let pointing: Pointing = {};
  let isAsked: boolean = false;
  let stopWaiting: () => void = () => {};
  const next = (): void => {
    stopWaiting();
    card = undefined;
    isAsked = false;
    if (deck.length === 0) deck.push(...random.chance(0.5) ? COLOUR_NAMES : COLOUR_NAMES.toReversed());
    stopWaiting = clock.after(WAIT_MS.between, () => card = deck.pop());
  };
  next();
  bus.publish(LESSON, lesson);
  bus.serve(TEACH, (changes) => (bus.publish(LESSON, lesson = { ...lesson, ...changes }), {}));
  bus.subscribe(POINTING, (state, { agent }) => {
    if (agent !== pointer.id || !(pointing = state).side || state.colour !== card) return;
    const isRight = (state.colour === lesson.left) === (state.side === "left");
    bus.publish(
      LESSON,
      lesson = { ...lesson, trials: lesson.trials + 1, right: [...lesson.right, isRight].slice(-KEPT) },
    );
    stopWaiting = clock.after(WAIT_MS.grade, next);
  });
  bus.subscribe(SAID, ({ text }, { agent }) => {
    if (!card || !pointing.side) return;
    if (isAsked && text.startsWith("GRADE")) return next();
    if (!text.startsWith("Saw_")) return;
    isAsked = true;
    // A bridge that is away is the watch's business.
    if (lesson.rewards) bus.request(SAY, agent, { text: `GRADE ${lesson.right.at(-1) ? BEST : 0}` }).catch(() => {});
  });
  return [[`${pointer.id}/${POINTER_CAMERA.name}`, (host) => ({ write: () => host.data(picture()), close() {} })]];

  function picture(): Uint8Array {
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
}
