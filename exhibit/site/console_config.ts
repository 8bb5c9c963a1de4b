import { z } from "zod";
import { portNumber } from "../../core/listen.ts";
import { checkListener, LISTENER_KEYS, type Login } from "../../core/login.ts";
import type { Listener } from "../../core/tls.ts";
import type { ConfigSchema } from "../../mqtt/agent.ts";

/** Its own `username` and `password` are the operator's. */
export interface ConsoleConfig extends Login, Listener {
  readonly port: number;
  readonly viewer?: Required<Login>;
  readonly host_names: readonly string[];
  readonly read_only: boolean;
}

const hostName = z.string().regex(
  /^(?=.{1,253}$)[\w-]+(\.[\w-]+)*$/,
  "must be a name such as ada.museum.example, with no http://, port or wildcard",
);

export function consoleConfig(): ConfigSchema<ConsoleConfig> {
  const { username, password } = LISTENER_KEYS;
  return z.strictObject({
    port: portNumber.default(8080).describe("0 takes any free port."),
    ...LISTENER_KEYS,
    viewer: z.strictObject({ username: username.unwrap(), password: password.unwrap() }).optional()
      .describe("A second login, which can look and read `/metrics` but command nothing."),
    host_names: z.array(hostName).max(100).default([])
      .describe("Names that it answers to, beside IP addresses and the names of the site's hosts."),
    read_only: z.boolean().default(false).describe(
      "Refuses every command and hides the operator's pages: for kiosks and the public.",
    ),
  }).superRefine(checkListener).superRefine(({ username, viewer, host_names }, context) => {
    const refuse = (path: string[], message: string): void => context.addIssue({ code: "custom", path, message });
    const needsLogin = "needs the operator's username and password beside it, or anyone could command the room";
    if (username === undefined && viewer) refuse(["viewer"], needsLogin);
    if (username === undefined && host_names.length > 0) refuse(["host_names"], needsLogin);
    if (viewer && viewer.username === username) refuse(["viewer", "username"], "must differ from the operator's");
    // RFC 7617 ends the username at the first colon.
    const colon = "cannot hold a colon, since no browser could log in with it";
    if (username?.includes(":")) refuse(["username"], colon);
    if (viewer?.username.includes(":")) refuse(["viewer", "username"], colon);
  });
}
