import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { counted } from "../../../../core/counted.ts";
import { causeOf } from "../../../../core/errors.ts";
import type { TileFault } from "../../../../mqtt/topics/twin.ts";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { Question } from "../../../console/page/question.tsx";

/** Taring with someone on the floor makes them part of it, so it asks first. */
export function TareForm(): VNode {
  const { site, connection, refused } = useConsole();
  const [asking, setAsking] = useState(false);
  const [outcome, setOutcome] = useState("");
  const broker = useFeed("broker");
  const visitors = useFeed("tracks", asking)?.reduce((sum, { people }) => sum + people, 0);
  const tare = async (): Promise<void> => {
    setOutcome("");
    const outcomes = await Promise.all(
      site.obeying.tare.map((agent) =>
        connection.ask("tare", agent, {}).then(({ tared }) => `${agent}: ${counted(tared, "tile")} tared`, (error) => {
          refused(error);
          return `${agent}: failed`;
        })
      ),
    );
    setOutcome(outcomes.join("; "));
  };
  return (
    <div>
      <h3>Tare the floor</h3>
      <p>Takes what every tile bears now as its zero.</p>
      <div class="controls">
        <button type="button" disabled={!broker} onClick={() => setAsking(true)}>Tare…</button>
        <output>{outcome}</output>
      </div>
      {asking && (
        <Question title="Is the floor empty?" yes="Tare now" agreed={tare} closed={() => setAsking(false)}>
          <p>Anyone or anything that stands on it now will count as part of the floor.</p>
          {!!visitors && <p class="notable">The tracker sees {counted(visitors, "visitor")} on it.</p>}
        </Question>
      )}
    </div>
  );
}

export function TestAlertForm(): VNode {
  const { site, connection } = useConsole();
  const broker = useFeed("broker");
  const [isSending, setSending] = useState(false);
  const [outcome, setOutcome] = useState("");
  const send = async (): Promise<void> => {
    setSending(true);
    setOutcome("Sending…");
    try {
      const { format } = await connection.ask("test-alert", site.obeying["test-alert"][0], {});
      setOutcome(`Accepted, in the format ${format}. Check that it has arrived.`);
    } catch (error) {
      setOutcome(`Not sent: ${causeOf(error)}`);
    }
    setSending(false);
  };
  return (
    <div>
      <h3>Test the webhook</h3>
      <p>Posts a message to where alerts go.</p>
      <div class="controls">
        <button type="button" disabled={!broker || isSending} onClick={send}>Send a test alert</button>
        <output id="test-alert">{outcome}</output>
      </div>
    </div>
  );
}

const FAULTS: Readonly<Record<TileFault, string>> = {
  dead: "Dead",
  stuck: "Stuck",
  saturated: "Saturated",
  overheating: "Overheating",
  replaced: "Replaced by a new one",
  cut: "Cable cut",
  restart: "Restarted",
  none: "Mended",
};

export function FaultForm(): VNode {
  const { site, connection, refused } = useConsole();
  const broker = useFeed("broker");
  const [tile, setTile] = useState(site.cells?.tiles[0].name ?? "");
  const [fault, setFault] = useState<TileFault>("dead");
  const [outcome, setOutcome] = useState("");
  const inflict = (event: Event): void => {
    event.preventDefault();
    setOutcome("");
    connection.ask("fault", site.obeying.fault[0], { tile: tile.trim(), fault })
      .then(() => setOutcome(`Tile ${tile}: ${FAULTS[fault].toLowerCase()}`), refused);
  };
  return (
    <form onSubmit={inflict}>
      <h3>Rehearse a fault</h3>
      <p>Breaks or mends a tile of the twin. Its alert comes when the floor agent notices.</p>
      <div class="controls">
        <label>
          Tile <input required maxLength={200} value={tile} onInput={(event) => setTile(event.currentTarget.value)} />
        </label>
        <select aria-label="Fault" value={fault} onChange={(event) => setFault(event.currentTarget.value as TileFault)}>
          {Object.entries(FAULTS).map(([value, word]) => <option key={value} value={value}>{word}</option>)}
        </select>
        <button type="submit" disabled={!broker}>Apply</button>
        <output>{outcome}</output>
      </div>
    </form>
  );
}
