import { useEffect, useState } from "preact/hooks";
import type { Cancel } from "../../../../core/clock.ts";
import { useConsole, useWatch } from "../../../console/page/live.ts";
import type { Look, View } from "../../../operations/monitor/view.ts";

const PERIOD_MS = 400;
/** A scroll or a typed word changes the look many times a second. */
const SETTLE_MS = 30;

/** The monitor's view, kept fresh. The next is asked for only when the last has come, so a slow link builds no backlog. */
export function useView(look: Look): View | undefined {
  const { connection, refused } = useConsole();
  useWatch(connection, "connection");
  const [view, setView] = useState<View>();
  useEffect(() => {
    if (connection.viewer === undefined) return setView(undefined);
    let isWanted = true;
    let cancel: Cancel;
    const askIn = (delay_ms: number): void => {
      cancel = connection.clock.after(delay_ms, () =>
        connection.inquire({ to: "look", ...look }).then((next) => {
          if (!isWanted) return;
          setView(next);
          askIn(PERIOD_MS);
        }, (error) => isWanted && connection.viewer !== undefined && refused(error)));
    };
    askIn(SETTLE_MS);
    return () => {
      isWanted = false;
      cancel();
    };
  }, [JSON.stringify(look), connection.viewer]);
  return view;
}
