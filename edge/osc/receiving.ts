import { RateLimit } from "../../core/rate_limit.ts";
import { complaints } from "../../mqtt/complaints.ts";
import { controls } from "../../mqtt/controls.ts";
import { HAPPENING } from "../../mqtt/topics/mind.ts";
import type { EdgeContext } from "../link/context.ts";
import type { OscConfig } from "./config.ts";
import { Dispatcher } from "./dispatch.ts";
import type { ListenerEvents } from "./listener.ts";
import { type Action, methodsFor } from "./methods.ts";

/** Each is an event that the broker must deliver, and a sound. */
const MAX_HAPPENINGS_HZ = 50;

/** Carries out what a show controller sends. */
export function obeying(cues: OscConfig["cues"], context: EdgeContext): ListenerEvents {
  const { bus, clock } = context;
  const complain = complaints("OSC", context);
  const set = controls(context, complain);
  const happenings = new RateLimit(MAX_HAPPENINGS_HZ);
  let understood = 0;
  const perform = ({ settings, happening }: Action): void => {
    understood++;
    if (settings) set(settings);
    if (happening === undefined) return;
    if (happenings.allows(clock.now_ms())) bus.publish(HAPPENING, happening);
    else complain(`more than ${MAX_HAPPENINGS_HZ} happenings came in a second`);
  };
  context.report(() => [{ name: "understood", label: "Messages understood", value: understood }]);

  const dispatcher = new Dispatcher(methodsFor(cues), clock, { perform, complain });
  return {
    packet: (bytes, peer) => dispatcher.take(bytes, peer),
    stranger: (peer) => complain(`${peer} is not listed under receive.allow`),
  };
}
