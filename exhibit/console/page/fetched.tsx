import type { FunctionComponent } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useConsole, useWatch } from "./live.ts";

/** A page whose code is fetched when it is first opened. */
export function fetched(load: () => Promise<FunctionComponent>): FunctionComponent {
  let View: FunctionComponent | undefined;
  return function Fetched() {
    const { connection } = useConsole();
    useWatch(connection, "connection");
    const [, setLoaded] = useState(false);
    const isOnline = connection.viewer !== undefined;
    useEffect(() => {
      if (View || !isOnline) return;
      load().then((loaded) => {
        View = loaded;
        setLoaded(true);
      }, () => connection.reloadSoon());
    }, [isOnline]);
    return View ? <View /> : <p class="waiting" role="status">Loading…</p>;
  };
}
