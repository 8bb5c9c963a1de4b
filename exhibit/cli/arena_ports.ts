import { authority, LOOPBACK } from "../../core/listen.ts";
import { logFor } from "../../core/log.ts";
import { avatarAgent } from "../../edge/avatar/agent.ts";
import { openClient } from "../../mqtt/client.ts";
import { VENUE, type Venue } from "../../mqtt/topics/avatar.ts";
import type { Connect } from "../../mqtt/transport.ts";
import { agentsOf, type Site } from "../site/site.ts";
import type { Terminal } from "./terminal.ts";

const ANSWER_MS = 10_000;

/** Says where a demo's simulated game can be joined, if it has one. */
export async function tellArenaPorts(site: Site, connect: Connect, terminal: Terminal): Promise<Venue["ports"]> {
  if (agentsOf(site, avatarAgent).length === 0) return undefined;
  const { clock } = terminal;
  await using client = openClient({ id: "doorman", site, connect, clock, log: logFor("doorman", terminal.sink()) });
  const heard = new AbortController();
  let ports: Venue["ports"];
  client.bus.subscribe(VENUE, (venue) => {
    ports = venue.ports;
    heard.abort();
  });
  await clock.sleep(ANSWER_MS, heard.signal);
  if (ports === undefined) return undefined;
  const [bots, observers] = [ports.bots, ports.observers].map((port) => authority(LOOPBACK, port));
  terminal.note(`Join its game with \`bot --server ${bots}\`, or watch with \`observe PLAYER --server ${observers}\`.`);
  return ports;
}
