import type { FunctionComponent } from "preact";
import type { SiteSummary } from "../protocol.ts";

export interface Page {
  /** What follows `#` in its address. */
  readonly path: string;
  readonly title: string;
  /** Its place in the menu, lowest first. The first page that suits the site is the front page. */
  readonly rank: number;
  readonly View: FunctionComponent;
  /** Shown beside its title on every page. */
  readonly Badge?: FunctionComponent;
  /** Shown on a read-only console too. */
  readonly isPublic?: boolean;
  /** It needs no agent, and is shown by a console that has no other page. */
  readonly isLastResort?: boolean;
  suits?(site: SiteSummary): boolean;
}

/** What a component adds to the console in the browser. All but its pages are shown on every page. */
export interface BrowserPart {
  readonly pages?: readonly Page[];
  /** A control beside the menu. */
  readonly Tool?: FunctionComponent;
  /** A bar below the menu. */
  readonly Bar?: FunctionComponent;
  /** A warning above the page, whose path it is given. */
  readonly Banner?: FunctionComponent<{ path: string }>;
}

/** A site's menu. */
export function pagesOf(site: SiteSummary, parts: readonly BrowserPart[]): Page[] {
  const all = parts.flatMap(({ pages = [] }) => pages).sort((a, b) => a.rank - b.rank);
  const pages = all.filter((page) => (page.isPublic || !site.read_only) && (page.suits?.(site) ?? true));
  return pages.length > 0 ? pages : all.filter(({ isLastResort }) => isLastResort);
}
