import { readSecret } from "../../core/secret.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { Timetable } from "../../mqtt/timetable.ts";
import { PROJECTORS } from "../../mqtt/topics/projectors.ts";
import type { EdgeContext } from "../link/context.ts";
import { type ProjectorsConfig, projectorsConfig, withTwinLinks } from "./config.ts";
import { Projector } from "./projector.ts";

export const projectorsAgent: AgentKind<ProjectorsConfig, EdgeContext> = {
  kind: "projectors",
  description: "Switches PJLink projectors with the opening hours, and reports their lamps and faults.",
  absence: "The projectors stay as they are, on or off.",
  onTwin: withTwinLinks,
  config: projectorsConfig,

  async start(config, context) {
    const { bus, clock, site } = context;
    const entries = Object.entries(config.projectors);
    const passwords = await clock.waitFor(
      Promise.all(entries.map(([, { password }]) => password && readSecret(password, site.folder))),
    );
    const timetable = new Timetable(context);
    let published = "";
    const publish = (): void => {
      const states = projectors.map(({ state }) => ({ ...state }));
      const text = JSON.stringify(states);
      if (text === published) return;
      published = text;
      bus.publish(PROJECTORS, { projectors: states });
    };
    const projectors = entries.map(([name, own], i) =>
      new Projector(name, own, passwords[i], timetable, context, publish)
    );
    publish();

    context.report(() => [
      {
        name: "projectors_on",
        label: `Projectors on, of ${projectors.length}`,
        value: projectors.filter(({ state }) => state.power === "on").length,
      },
      ...projectors.map(({ state: { name, lamps_h } }) => (
        { name: `${name}_lamp_h`, label: `Lamp of ${name}`, value: Math.max(...lamps_h), unit: "h" }
      )),
    ]);
  },
};
