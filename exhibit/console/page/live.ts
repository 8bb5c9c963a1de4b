import { type Context, createContext } from "preact";
import { useContext, useLayoutEffect, useReducer } from "preact/hooks";
import { type CommandName, type FeedName, type Feeds, type SiteSummary } from "../protocol.ts";
import type { Connection } from "./connection.ts";

/** What every part of a page can reach. */
export interface Console {
  readonly connection: Connection;
  readonly site: SiteSummary;
  /** Shows the operator why a command came to nothing. */
  refused(error: unknown): void;
}

export const ConsoleContext: Context<Console | undefined> = createContext<Console | undefined>(undefined);

export function useConsole(): Console {
  return useContext(ConsoleContext)!;
}

/** Whether the server would pass on this page's commands. */
export function mayCommand(site: SiteSummary): boolean {
  return site.role === "operator" && !site.read_only && !site.is_replay;
}

/** The first agent that this page may give a command to, if there is one. */
export function useObeying(command: CommandName): string | undefined {
  const { site } = useConsole();
  return mayCommand(site) ? site.obeying[command][0] : undefined;
}

/** Renders the component again whenever the feed or the connection changes. */
export function useWatch(connection: Connection, name: FeedName | "connection" | undefined): void {
  const [, rerender] = useReducer<number, void>((count) => count + 1, 0);
  useLayoutEffect(() => name && connection.watch(name, () => rerender()), [connection, name]);
}

/** A live value: undefined until the server has sent it and while the server is away, `null` if its source stopped. */
export function useFeed<Name extends FeedName>(name: Name, wanted = true): Feeds[Name] | undefined {
  const { connection } = useConsole();
  useWatch(connection, wanted ? name : undefined);
  return wanted ? connection.value(name) : undefined;
}
