import { Command } from "commander";
import { InputError } from "../../core/errors.ts";
import type { BrokerAddress } from "../../mqtt/broker_address.ts";
import { ADOPT, supervisorOf } from "../../mqtt/topics/hosts.ts";
import { KINDS } from "../components/kinds.ts";
import { chooseHost } from "../site/hosts.ts";
import { loadSite } from "../site/load.ts";
import * as flags from "./flags.ts";
import { joinAsOperator } from "./operator.ts";
import type { Terminal } from "./terminal.ts";

/** The agent has to stop first, and may take some seconds over it. */
const ANSWER_MS = 20_000;

interface Options {
  setAside?: boolean;
  host?: string;
  broker?: BrokerAddress;
  set?: string[];
}

export function adoptCommand(terminal: Terminal): Command {
  return new Command("adopt")
    .argument("<site>", flags.SITE_HELP)
    .argument("<old-name>", "the folder in the host's state that belongs to no agent")
    .argument("[new-name]", "the agent that is to have it")
    .option("--set-aside", "give it to no agent, and move it out of the way")
    .option("--host <name>", "the host that has it (default: the agent's, or the only one)")
    .option("--broker <url>", "the running site's broker (default: the site file's)", flags.brokerAddress)
    .addOption(flags.setOption())
    .addHelpText("after", flags.example("adopt my-room floor north-floor", "adopt my-room group --set-aside"))
    .action(async (reference: string, folder: string, agent: string | undefined, options: Options) => {
      if ((agent === undefined) !== Boolean(options.setAside)) {
        throw new InputError("give either the agent's new name or --set-aside");
      }
      const site = await loadSite(reference, KINDS, options.set);
      const host = chooseHost(site, options.host ?? site.agents.find(({ id }) => id === agent)?.host).name;
      await using client = await joinAsOperator("adopt", site, options.broker, terminal);
      const { set_aside } = await client.bus.request(ADOPT, supervisorOf(host), { folder, agent }, {
        timeout_ms: ANSWER_MS,
      });
      const displaced = set_aside ? ` What it had stored by itself is kept in ${set_aside}.` : "";
      terminal.result(
        { host, folder, agent, set_aside },
        agent
          ? `${agent} now has the state of ${folder}.${displaced}`
          : `The state of ${folder} is now in ${set_aside}.`,
      );
    });
}
