import type { Message } from "../../mqtt/transport.ts";
import type { Site } from "../site/site.ts";
import { nanosecondsOf } from "./address.ts";
import { prefaceOf } from "./enclosed_site.ts";
import { chooser } from "./listening.ts";
import type { About } from "./preface.ts";
import { RecordingWriter } from "./writer.ts";

export interface Tap extends AsyncDisposable {
  /** `at_ms` counts from the start. */
  hear(message: Message, at_ms: number): void;
}

/** Records a run in virtual time, from its broker's tap. */
export async function openTap(
  file: string,
  site: Site,
  about: Pick<About, "start_ms" | "seed" | "topics" | "without">,
): Promise<Tap> {
  const tape = new RecordingWriter(file, await prefaceOf(site, about));
  const choose = chooser(site.name, about);
  const start_ns = nanosecondsOf(about.start_ms);
  return {
    hear({ topic, payload }, at_ms) {
      const address = choose(topic);
      if (address) tape.add({ address, payload, at_ns: start_ns + nanosecondsOf(at_ms) });
    },
    [Symbol.asyncDispose]: () => tape.file.close(),
  };
}
