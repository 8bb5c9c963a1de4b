import { Failure, InputError, quote } from "../../../core/errors.ts";
import { refusal, SECURITY_HEADERS } from "../../../core/http_guards.ts";
import { gazersAgent } from "../../../edge/gazers/agent.ts";
import { MJPEG_TYPE } from "../../../edge/gazers/video/mjpeg.ts";
import { fetchPictures, type Wanted } from "../../../edge/gazers/video/remote.ts";
import { GAZERS, type GazersState } from "../../../mqtt/topics/gazers.ts";
import { agentsOf, type HostContext } from "../../site/site.ts";

/** Passes live video and snapshots through, so that a page needs no second address and no second login. */
export function gazerVideo({ bus, site, signal }: HostContext): (agent: string, wanted: Wanted) => Promise<Response> {
  const states = new Map<string, GazersState>();
  const agents = new Map(agentsOf(site, gazersAgent).map(({ id, config }) => [id, config]));
  bus.subscribe(GAZERS, (state, { agent }) => agents.has(agent) && states.set(agent, state));

  return async (agent, wanted) => {
    const pictures = agents.get(agent)?.pictures;
    if (pictures === undefined) return refusal(404, `there is no gazers agent ${quote(agent)}`);
    try {
      const { body } = await fetchPictures({ pictures, folder: site.folder, state: states.get(agent), wanted, signal });
      // When the agent goes, or the console stops, the page's stream ends as a whole one does.
      const { readable, writable } = new TransformStream();
      body!.pipeTo(writable, { preventAbort: true }).catch(() => writable.close().catch(() => {}));
      const own = { "Content-Type": "gazer" in wanted ? MJPEG_TYPE : "image/jpeg", "Cache-Control": "no-store" };
      return new Response(readable, { headers: { ...SECURITY_HEADERS, ...own } });
    } catch (error) {
      if (error instanceof InputError) return refusal(pictures.enabled ? 404 : 403, error.message);
      if (error instanceof Failure) return refusal(503, error.message);
      throw error;
    }
  };
}
