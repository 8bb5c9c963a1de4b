// The process in which a supervisor examines its machine for `doctor`: machine_main.ts SITE HOST STATE
import { KINDS } from "../../components/kinds.ts";
import { chooseHost } from "../../site/hosts.ts";
import { loadSite } from "../../site/load.ts";
import type { Finding } from "./finding.ts";
import { diagnoseMachine } from "./machine.ts";

const [folder, host, state] = Deno.args;
const site = await loadSite(folder, KINDS);
const isService = Deno.env.has("NOTIFY_SOCKET");
const where = isService ? "inside the service" : "as the agents' user, with no service";
const findings: Finding[] = [
  { check: "supervisor", verdict: "ok", detail: `it made the checks of this machine ${where}` },
  ...await diagnoseMachine(site, chooseHost(site, host), state, { isService }),
];
console.log(JSON.stringify(findings));
// A user's agent may have left a timer running when its file was loaded.
Deno.exit();
