import type { BrowserPart } from "../../../console/page/pages.ts";
import { Transport } from "./transport.tsx";

export const part: BrowserPart = {
  Bar: Transport,
};
