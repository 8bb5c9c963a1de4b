import model from "../../../../edge/speech/emodb.json" with { type: "json" };
import { Listener } from "../../../../edge/speech/listener.ts";
import { toneOf } from "../../../../edge/speech/tone.ts";
import { stringsOf } from "../../../../mqtt/topics/speech.ts";

const BLOCK = 2048;

/** Says the tone of each utterance that this browser's microphone hears, until the signal aborts. */
export async function listen(say: (text: string) => unknown, signal: AbortSignal): Promise<void> {
  if (!navigator.mediaDevices) throw new Error("a browser gives its microphone only to localhost, or over HTTPS");
  // Each of these would change the very things that are measured.
  const stream = await navigator.mediaDevices.getUserMedia({
    audio: { autoGainControl: false, noiseSuppression: false, echoCancellation: false },
  });
  const context = new AudioContext();
  const listener = new Listener(
    context.sampleRate,
    (said) => stringsOf(toneOf({ ...model, method: "discriminant" }, said)).forEach((text) => say(text)),
  );
  // An AudioWorklet would need a script of its own, only to pass the samples back.
  const tap = context.createScriptProcessor(BLOCK, 1, 1);
  tap.onaudioprocess = ({ inputBuffer }) => listener.push(inputBuffer.getChannelData(0));
  context.createMediaStreamSource(stream).connect(tap).connect(context.destination);
  const stop = (): void => {
    stream.getTracks().forEach((track) => track.stop());
    context.close();
  };
  if (signal.aborted) stop();
  else signal.addEventListener("abort", stop);
}
