import { rounded } from "../../core/arithmetic.ts";
import type { Prosody, Tone } from "../../mqtt/topics/speech.ts";
import { FRAME_S, type Utterance } from "./listener.ts";
import { classify, type EmotionModel, measure } from "./model.ts";
import { prosodyOf } from "./prosody.ts";

export function toneOf(model: EmotionModel, utterance: Utterance): Tone {
  const { emotion, confidence } = classify(model, measure(model.method, utterance));
  const features = Object.entries(prosodyOf(utterance)!).map(([name, value]) => [name, rounded(value, 1)]);
  return {
    emotion,
    confidence: rounded(confidence, 2),
    duration_s: rounded(utterance.frames.length * FRAME_S, 2),
    features: Object.fromEntries(features) as Prosody,
  };
}
