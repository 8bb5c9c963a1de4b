import { z } from "zod";
import { causeOf, InputError } from "../../core/errors.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { Timetable } from "../../mqtt/timetable.ts";
import { POINTING, type Pointing, SAID, SAY } from "../../mqtt/topics/bridge.ts";
import type { EdgeContext } from "../link/context.ts";
import { cameraNeeds, watchCamera } from "../video/frames.ts";
import { type VideoSource, videoSource } from "../video/source.ts";
import { dominantColour } from "./colour.ts";

export const POINTER_CAMERA = { name: "camera", picture: [64, 48], rate_hz: 10 } as const;
/** A colour counts when it has been the same in this many pictures. */
const STEADY = 3;
/** Its arm is there after this long. */
const POINTING_MS = 700;
/** After this long without an answer, the avatar says again what it sees. */
const PATIENCE_MS = 3000;
const capital = (word: string): string => word[0].toUpperCase() + word.slice(1);

/** The avatar of Thibeault (2012, 3.3). It knows the network only by the strings that they have agreed on. */
export const pointerAgent: AgentKind<{ camera: VideoSource }, EdgeContext> = {
  kind: "pointer",
  description: "An avatar that tells a bridge which colour its camera sees, and points where it is told.",
  absence: "The avatar does not point.",
  needs: ({ camera }) => cameraNeeds(camera),
  asks: () => [SAY],
  hears: () => [SAID],
  files: ({ camera }) => camera.kind === "file" ? [camera.path] : [],
  onTwin: (config) => ({ ...config, camera: { kind: "twin" } }),
  config: () =>
    z.strictObject({ camera: videoSource.describe("`/dev/videoN`, an `rtsp://` address, `file:PATH` or `twin`.") }),

  start({ camera }, context) {
    const { id, bus, clock, log } = context;
    const [bridge] = context.peers("bridge");
    if (bridge === undefined) throw new InputError(`${id} needs a bridge agent`);
    const say = (text: string): unknown =>
      bus.request(SAY, bridge, { text }).catch((error) => log.warn(causeOf(error)));
    let state: Pointing = {};
    let seen: Pointing["colour"] = undefined;
    let steady: number = 0;
    let asked_ms: number = -Infinity;
    bus.publish(POINTING, state);
    const timetable = new Timetable(context);
    timetable.watch((isOpen) => {
      if (isOpen) return;
      state = {};
      bus.publish(POINTING, state);
    });
    watchCamera({ ...POINTER_CAMERA, camera, effect: "The avatar waits" }, context, (rgb) => {
      if (!timetable.isOpen) return;
      const dominant = dominantColour(rgb);
      steady = dominant === seen ? steady + 1 : 1;
      seen = dominant;
      if (steady >= STEADY && seen !== state.colour) {
        state = { colour: seen };
        bus.publish(POINTING, state);
        asked_ms = -Infinity;
      }
      if (!state.colour || state.side || clock.now_ms() - asked_ms < PATIENCE_MS) return;
      asked_ms = clock.now_ms();
      say(`saw_${state.colour}`);
    });
    bus.subscribe(SAID, ({ text }, { agent }) => {
      const { colour } = state;
      const side = (["left", "right"] as const).find((each) => text === `point_${each}`);
      if (agent !== bridge || !colour || !side || state.side) return;
      state = { colour, side };
      bus.publish(POINTING, state);
      clock.after(POINTING_MS, () => say(`Saw_${capital(colour)}_Pointed_${capital(side)}`));
    });
  },
};
