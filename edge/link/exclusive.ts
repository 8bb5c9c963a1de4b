import { createHash } from "node:crypto";
import { codeOf, Failure } from "../../core/errors.ts";
import type { Dial } from "./link.ts";

/**
 * Opens a device only while no other link on this PC holds the same name. The name is held as an abstract socket, which
 * Linux frees when its process dies, however it dies. Other systems have none, and go unguarded.
 */
export function exclusively(name: string, dial: Dial): Dial {
  if (Deno.build.os !== "linux") return dial;
  const path = `\0innervate-${createHash("sha256").update(name).digest("hex")}`;
  return async (events, signal) => {
    let held: Deno.Listener;
    try {
      held = Deno.listen({ transport: "unix", path });
    } catch (error) {
      throw codeOf(error) === "EADDRINUSE" ? new Failure("another Innervate on this PC is already sending it") : error;
    }
    try {
      const channel = await dial(events, signal);
      return {
        write: (bytes) => channel.write(bytes),
        close() {
          channel.close();
          held.close();
        },
      };
    } catch (error) {
      held.close();
      throw error;
    }
  };
}
