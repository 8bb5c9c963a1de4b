import type { Command, Topic } from "../topic.ts";
import { AVATAR_TOPICS } from "./avatar.ts";
import { CALIBRATE, COLOURS, HIGHLIGHT, LAYOUT, LOAD, READINGS, TARE } from "./floor.ts";
import * as gazers from "./gazers.ts";
import { ADOPT, CHECKPOINTS, HOST, LEAD, READ_CHECKPOINT, RESTART } from "./hosts.ts";
import { HOURS_TOPICS } from "./hours.ts";
import { AMBIENT, BEAMS, JOG, LAMPS, MASTER, OVERRIDE, RIG, SET_MOUNTS, SLOTS, SPOTS } from "./lights.ts";
import * as sound from "./microphones.ts";
import * as mind from "./mind.ts";
import { LOUDSPEAKERS, NOTES } from "./music.ts";
import {
  ACTIVITY,
  LEARN,
  NETWORK,
  PACE,
  PULSE,
  REPORTS,
  SIGNALS,
  SNAPSHOT_NETWORK,
  STIMULATE,
  TAP,
  WEIGHTS,
} from "./network.ts";
import { PROJECTOR_TOPICS } from "./projectors.ts";
import { PLAYBACK, STEER_REPLAY } from "./replay.ts";
import { ROBOT_TOPICS } from "./robot.ts";
import { GOALS, HOLD, INTERACTION, MODE, POPULATIONS, TRACKS } from "./room.ts";
import { BRIDGE_TOPICS } from "./bridge.ts";
import { TONE } from "./speech.ts";
import { HEALTH, TIME } from "./system.ts";
import { TISSUE_TOPICS } from "./tissue.ts";
import { TRIAL_TOPICS } from "./trials.ts";
import { DEVICES, FAULT, PRESS, PUBLIC, SHINING } from "./twin.ts";
import { VISION_TOPICS } from "./vision.ts";
import { WATCH_TOPICS } from "./watch.ts";
import { WORKSPACE_TOPICS } from "./workspace.ts";
import { STEER, WIZARD } from "./wizard.ts";

/** Every topic, in the order of the manual. */
export const CATALOGUE: readonly (Topic<unknown> | Command<unknown, unknown>)[] = [
  LOAD,
  COLOURS,
  LAYOUT,
  TARE,
  READINGS,
  HIGHLIGHT,
  CALIBRATE,
  SPOTS,
  AMBIENT,
  BEAMS,
  RIG,
  MASTER,
  OVERRIDE,
  LAMPS,
  JOG,
  SET_MOUNTS,
  SLOTS,
  gazers.GAZES,
  gazers.VIEWS,
  gazers.GAZERS,
  gazers.ADJUST,
  gazers.OVERRIDE_GAZER,
  gazers.SNAPSHOT,
  gazers.CLIP,
  gazers.JOG_GAZER,
  gazers.SPOT,
  gazers.CALIBRATE_GAZERS,
  sound.SOUND,
  sound.SPECTRUM,
  sound.SOUND_MAP,
  sound.MICROPHONES,
  sound.TIME_CLAP,
  sound.SET_MICROPHONES,
  TRACKS,
  MODE,
  HOLD,
  GOALS,
  POPULATIONS,
  mind.AFFECT,
  INTERACTION,
  mind.HAPPENING,
  mind.PAINT,
  mind.COMPLIANCE,
  mind.PORTRAITS,
  mind.GROUPING,
  mind.STEER_GROUP,
  mind.GAME,
  mind.CHOOSE_GAME,
  NOTES,
  LOUDSPEAKERS,
  SIGNALS,
  NETWORK,
  ACTIVITY,
  WEIGHTS,
  STIMULATE,
  LEARN,
  PULSE,
  TAP,
  REPORTS,
  PACE,
  SNAPSHOT_NETWORK,
  ...BRIDGE_TOPICS,
  TONE,
  ...ROBOT_TOPICS,
  ...VISION_TOPICS,
  ...TISSUE_TOPICS,
  ...TRIAL_TOPICS,
  ...AVATAR_TOPICS,
  ...WORKSPACE_TOPICS,
  WIZARD,
  STEER,
  ...HOURS_TOPICS,
  ...PROJECTOR_TOPICS,
  ...WATCH_TOPICS,
  PLAYBACK,
  STEER_REPLAY,
  HEALTH,
  TIME,
  HOST,
  RESTART,
  ADOPT,
  LEAD,
  CHECKPOINTS,
  READ_CHECKPOINT,
  PRESS,
  PUBLIC,
  FAULT,
  SHINING,
  gazers.CAMERA_FAULT,
  gazers.GAZING,
  sound.MAKE_SOUND,
  sound.AUDIO_FAULT,
  DEVICES,
];
