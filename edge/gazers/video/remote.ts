import { Buffer } from "node:buffer";
import { causeOf, Failure, InputError, printable, quote } from "../../../core/errors.ts";
import { authority, isLoopback } from "../../../core/listen.ts";
import { credentialsOf } from "../../../core/login.ts";
import { authorityOf, fetchTrusting, httpScheme } from "../../../core/tls.ts";
import type { GazersState } from "../../../mqtt/topics/gazers.ts";
import type { PicturesConfig } from "../config.ts";
import { PICTURES_OFF } from "./pictures.ts";

/** A gazer's live MJPEG, or a stored JPEG file by its name. */
export type Wanted = { readonly gazer: string } | { readonly snapshot: string };

export interface PicturesRequest {
  /** The gazers agent's `pictures` keys, from the site file. */
  readonly pictures: PicturesConfig;
  /** The site's. */
  readonly folder: string;
  /** What that agent last announced. */
  readonly state: GazersState | undefined;
  readonly wanted: Wanted;
  readonly signal: AbortSignal;
}

/** For a server that passes pictures on. Throws an `InputError` or a `Failure` that says why not. */
export async function fetchPictures({ pictures, folder, state, wanted, signal }: PicturesRequest): Promise<Response> {
  if (!pictures.enabled) throw new InputError(PICTURES_OFF);
  const announced = URL.parse(state?.url ?? "");
  if (state === undefined || announced === null) throw new Failure("the gazers agent has not announced its pictures");
  const path = pathOf(wanted, state);
  // The login goes with the request, so the bus is trusted only for what the site file leaves open.
  const port = pictures.port || Number(announced.port || 80);
  const isWildcard = ["0.0.0.0", "::"].includes(pictures.listen);
  const place = isWildcard ? `${announced.hostname}:${port}` : authority(pictures.listen, port);
  const login = await credentialsOf(pictures, folder);
  const headers = login &&
    { Authorization: `Basic ${Buffer.from(`${login.username}:${login.password}`).toString("base64")}` };
  const url = `${httpScheme(pictures)}://${place}/${path}`;
  const response = await fetchTrusting(authorityOf(pictures), folder, url, { headers, signal, redirect: "error" })
    .catch(
      (error) => {
        const hint = isLoopback(pictures.listen) ? "; from another host, that needs pictures.listen and a login" : "";
        throw new Failure(`cannot reach the gazers' pictures at ${place}: ${causeOf(error.cause ?? error)}${hint}`);
      },
    );
  if (response.ok) return response;
  const cause = printable((await response.text()).trim().slice(0, 500)) || `the answer was ${response.status}`;
  throw response.status === 404 ? new InputError(cause) : new Failure(cause);
}

function pathOf(wanted: Wanted, { gazers }: GazersState): string {
  if ("snapshot" in wanted) {
    if (/^\w[\w.-]*\.jpg$/.test(wanted.snapshot)) return `stored/${wanted.snapshot}`;
    throw new InputError(`${quote(wanted.snapshot)} is not the name of a snapshot`);
  }
  if (gazers.some(({ name }) => name === wanted.gazer)) return `live/${wanted.gazer}`;
  throw new InputError(`there is no gazer ${quote(wanted.gazer)}`);
}
