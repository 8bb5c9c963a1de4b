import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { causeOf } from "../../../core/errors.ts";
import type { Connection } from "./connection.ts";
import { ConsoleContext, useConsole, useFeed, useWatch } from "./live.ts";
import { type BrowserPart, pagesOf } from "./pages.ts";
import { capitalised } from "./wording.ts";

const REFUSAL_SHOWN_MS = 10_000;

export function App({ connection, parts }: { connection: Connection; parts: readonly BrowserPart[] }): VNode {
  useWatch(connection, "connection");
  const { site } = connection;
  const [refusal, setRefusal] = useState<{ text: string }>();
  useEffect(() => refusal && connection.clock.after(REFUSAL_SHOWN_MS, () => setRefusal(undefined)), [refusal]);
  const shared = useMemo(
    () => site && { connection, site, refused: (error: unknown) => setRefusal({ text: causeOf(error) }) },
    [connection, site],
  );
  if (shared === undefined) return <p class="waiting" role="status">Connecting…</p>;
  return (
    <ConsoleContext.Provider value={shared}>
      <Frame parts={parts} />
      <div class="refusal" role="alert">
        {refusal && (
          <div>
            <p>
              <strong>Not done:</strong> {refusal.text}
            </p>
            <button type="button" onClick={() => setRefusal(undefined)}>Dismiss</button>
          </div>
        )}
      </div>
    </ConsoleContext.Provider>
  );
}

function Frame({ parts }: { parts: readonly BrowserPart[] }): VNode {
  const { site, connection } = useConsole();
  useWatch(connection, "connection");
  const broker = useFeed("broker");
  const path = usePath();
  const pages = pagesOf(site, parts);
  const current = pages.find((page) => page.path === path) ?? pages[0];
  const name = capitalised(site.name);
  useEffect(() => {
    document.title = `${name} · ${current.title}`;
  }, [name, current]);

  const [status, trouble] = connection.viewer === undefined
    ? ["Offline", "The console does not answer. Reconnecting…"]
    : broker === false
    ? ["No broker", "The console cannot reach the MQTT broker, and keeps trying."]
    : [broker ? site.is_replay ? "Replay" : "Live" : "Waiting"];
  return (
    <>
      <button type="button" class="skip" onClick={focusPage}>Skip the menu</button>
      <header class="masthead">
        <h1>
          {name} <span>Innervate</span>
        </h1>
        <nav aria-label="Pages">
          {pages.map(({ path, title, Badge }) => (
            <a key={path} href={`#${path}`} aria-current={path === current.path ? "page" : undefined}>
              {title} {Badge && <Badge />}
            </a>
          ))}
        </nav>
        {parts.map(({ Tool }, i) => Tool && <Tool key={i} />)}
        {site.role === "viewer" && !site.read_only && (
          <a class="role" href="login" title="Log in as the operator">View only</a>
        )}
        <p class="standing" id="link" data-tone={trouble ? "bad" : broker ? "good" : "none"}>{status}</p>
      </header>
      {parts.map(({ Bar }, i) => Bar && <Bar key={i} />)}
      <div class="trouble" role="status">
        {trouble && <p>{trouble}</p>}
        {parts.map(({ Banner }, i) => Banner && <Banner key={i} path={current.path} />)}
      </div>
      <current.View />
    </>
  );
}

/** A link could not do this, since what follows `#` names the page. */
function focusPage(): void {
  const main = document.querySelector("main");
  main?.setAttribute("tabindex", "-1");
  main?.addEventListener("blur", () => main.removeAttribute("tabindex"), { once: true });
  main?.focus();
}

function usePath(): string {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    addEventListener("hashchange", follow);
    follow();
    return () => removeEventListener("hashchange", follow);
  }, []);
  return hash.slice(1);
}
