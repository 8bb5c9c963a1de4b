// The page at /screen: one arc of the big screen, and nothing else.
import { render, type VNode } from "preact";
import { useMemo } from "preact/hooks";
import { RealClock } from "../../../../core/clock.ts";
import { Connection } from "../../../console/page/connection.ts";
import { ConsoleContext, useFeed, useWatch } from "../../../console/page/live.ts";
import { arcOf } from "../show/circle.ts";
import { ScreenView, useStill } from "./view.tsx";

const connection = new Connection(new RealClock(), document.documentElement.dataset.version ?? "");
const arc = arcOf(new URLSearchParams(location.search));

function Kiosk(): VNode | null {
  useWatch(connection, "connection");
  const { site } = connection;
  const shared = useMemo(() => site && { connection, site, refused: reportError }, [site]);
  return shared
    ? (
      <ConsoleContext.Provider value={shared}>
        <Wall />
      </ConsoleContext.Provider>
    )
    : null;
}

function Wall(): VNode {
  // Known before a window needs it.
  useFeed("gazers");
  return (
    <main class="kiosk">
      <ScreenView arc={arc} still={useStill()} />
    </main>
  );
}

render(<Kiosk />, document.getElementById("console")!);
