// Which console each of a host's kiosks shows.
import { quote } from "../../core/errors.ts";
import { isLoopback, LOOPBACK } from "../../core/listen.ts";
import type { Login } from "../../core/login.ts";
import { suggestion } from "../../core/spelling.ts";
import type { ConsoleConfig } from "./console_config.ts";
import type { Host, Site } from "./site.ts";

export interface KioskConsole {
  readonly config: ConsoleConfig;
  /** The name or IP address at which the kiosk's host reaches it. */
  readonly address: string;
  /** One that can command nothing. Absent if the console needs none. */
  readonly login?: Login;
}

/** The console that a kiosk shows, or why it has none. */
export function consoleOfKiosk(
  { hosts, agents }: Pick<Site, "hosts" | "agents">,
  host: string,
  kiosk: Host["kiosks"][number],
): KioskConsole | string {
  const consoles = agents.filter(({ kind }) => kind.kind === "console")
    .map((agent) => ({ ...agent, config: agent.config as ConsoleConfig }));
  const chosen = consoles.find(({ id, host: its, config: { port, username } }) =>
    kiosk.console === undefined ? its === host && port > 0 && username === undefined : id === kiosk.console
  );
  if (!chosen && kiosk.console === undefined) {
    return "need a console agent on this host, with a fixed port and no login; or name another with `console`";
  }
  if (!chosen) {
    return `there is no console ${quote(kiosk.console!)}${suggestion(kiosk.console!, consoles.map(({ id }) => id))}`;
  }
  const { id, config } = chosen;
  if (config.port === 0) return `${id} needs a fixed port`;
  if (chosen.host !== host && isLoopback(config.listen)) return `${id} is on ${chosen.host}, and listens on loopback`;
  if (config.username !== undefined && !config.viewer && !config.read_only) {
    return `${id} needs read_only or a viewer, since a kiosk is not given a login that can command the room`;
  }
  const login = config.username === undefined ? undefined : config.viewer ?? config;
  return { config, login, address: addressOf(config, hosts.find(({ name }) => name === chosen.host)!, host) };
}

function addressOf({ listen, tls, host_names }: ConsoleConfig, server: Host, client: string): string {
  // A user's own certificate is for a name of their choosing.
  if (tls && host_names.length > 0) return host_names[0];
  if (listen !== "0.0.0.0" && listen !== "::") return listen;
  return server.name === client ? LOOPBACK : server.address ?? server.name;
}
