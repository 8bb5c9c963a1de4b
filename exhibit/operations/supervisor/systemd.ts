import type { Clock } from "../../../core/clock.ts";

/** Speaks to systemd, as sd_notify(3) describes, if it is listening. Until disposed of, this feeds its watchdog. */
export function notifySystemd(clock: Clock): Disposable & { tell(line: string): void } {
  const path = Deno.env.get("NOTIFY_SOCKET")?.replace(/^@/, "\0");
  if (!path) return { tell() {}, [Symbol.dispose]() {} };
  const socket = Deno.listenDatagram({ transport: "unixpacket", path: `\0innervate-notify-${crypto.randomUUID()}` });
  const tell = (line: string): void =>
    void socket.send(new TextEncoder().encode(line), { transport: "unixpacket", path }).catch(() => {});
  const watchdog_ms = Number(Deno.env.get("WATCHDOG_USEC")) / 1000;
  const cancel = watchdog_ms > 0 ? clock.every(watchdog_ms / 4, () => tell("WATCHDOG=1")) : undefined;
  return {
    tell,
    [Symbol.dispose]() {
      cancel?.();
      socket.close();
    },
  };
}
