import type { Needs } from "../../../mqtt/agent.ts";
import { Timetable } from "../../../mqtt/timetable.ts";
import type { AnyKind, HostContext } from "../site.ts";

/** Whether an agent can drive something that no edge agent or link of ours stands in front of. */
export function hasOwnOutputs({ network, programs = [], devices = [] }: Needs): boolean {
  return Boolean(network) || programs.length > 0 || devices.length > 0;
}

/** Starts an agent when the site opens, and stops it in order when the site closes. Its next run waits for the next opening. */
export function onlyWhileOpen(start: AnyKind["start"]): AnyKind["start"] {
  return (config, context) => {
    const timetable = new Timetable(context);
    if (!timetable.applies) return start(config, context);
    let starting: Promise<void> | undefined;
    // The agent may be stopped while it is still starting, and has yet to defer its clearing up.
    const cleanups = new AsyncDisposableStack();
    context.defer(async () => {
      await starting;
      await cleanups.disposeAsync();
    });
    const laterContext: HostContext = { ...context, defer: (cleanup) => cleanups.defer(cleanup) };
    timetable.watch((isOpen) => {
      if (isOpen) starting ??= Promise.try(start, config, laterContext).catch(context.fail);
      else context.restart();
    });
  };
}
