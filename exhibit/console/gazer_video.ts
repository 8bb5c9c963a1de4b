import { Failure, InputError, quote } from "../../core/errors.ts";
import { SECURITY_HEADERS } from "../../core/http_guards.ts";
import { gazersAgent } from "../../edge/gazers/agent.ts";
import { MJPEG_TYPE } from "../../edge/gazers/video/mjpeg.ts";
import { fetchPictures, type Wanted } from "../../edge/gazers/video/remote.ts";
import { GAZERS, type GazersState } from "../../mqtt/topics/gazers.ts";
import { agentsOf, type HostContext } from "../site/site.ts";

/** Passes live video and snapshots through, so that a page needs no second address and no second login. */
export function gazerVideo({ bus, site, signal }: HostContext): (agent: string, wanted: Wanted) => Promise<Response> {
  const states = new Map<string, GazersState>();
  const agents = new Map(agentsOf(site, gazersAgent).map(({ id, config }) => [id, config]));
  bus.subscribe(GAZERS, (state, { agent }) => agents.has(agent) && states.set(agent, state));
  const answer = (status: number, type: string, body: BodyInit | null): Response =>
    new Response(body, { status, headers: { ...SECURITY_HEADERS, "Content-Type": type, "Cache-Control": "no-store" } });
  const refusal = (status: number, text: string): Response => answer(status, "text/plain; charset=utf-8", `${text}\n`);

  return async (agent, wanted) => {
    const pictures = agents.get(agent)?.pictures;
    if (pictures === undefined) return refusal(404, `there is no gazers agent ${quote(agent)}`);
    try {
      const { body } = await fetchPictures({ pictures, folder: site.folder, state: states.get(agent), wanted, signal });
      // When the agent goes, or the console stops, the page's stream ends as a whole one does.
      const { readable, writable } = new TransformStream();
      body!.pipeTo(writable, { preventAbort: true }).catch(() => writable.close().catch(() => {}));
      return answer(200, "gazer" in wanted ? MJPEG_TYPE : "image/jpeg", readable);
    } catch (error) {
      if (error instanceof InputError) return refusal(pictures.enabled ? 404 : 403, error.message);
      if (error instanceof Failure) return refusal(503, error.message);
      throw error;
    }
  };
}
