import { html, raw } from "hono/html";

export type Html = ReturnType<typeof html>;

export interface Figure {
  readonly title: string;
  readonly caption: string;
  /** HTML, from `plotted` or `table`. */
  readonly plots: readonly string[];
}

const STYLE = `
  body { font: 16px/1.5 system-ui, sans-serif; color: #1c1e26; background: white; max-width: 920px; margin: 2rem auto; padding: 0 1rem }
  h1 { margin-bottom: 0; line-height: 1.2 } h2 { font-size: 1.15rem; margin: 2.5rem 0 0 }
  h1 + p, h2 + p { color: #555a68; margin-top: 0.3rem }
  table { border-collapse: collapse; width: 100%; font-size: 0.92rem; margin: 1rem 0; font-variant-numeric: tabular-nums }
  th, td { text-align: left; vertical-align: top; padding: 0.45rem 0.8rem 0.45rem 0; border-bottom: 1px solid #d9dbe2 }
  td:last-child { overflow-wrap: anywhere }
  .holds, .fails { white-space: nowrap }
  .holds { color: #14702f; font-weight: 600 } .fails { color: #b3261e; font-weight: 600 }
  figure { margin: 0 }`;

/** One page that needs no other file, and may run no script. */
export function page(title: string, body: Html): string {
  return String(html`
    <!doctype html>
    <html lang="en">
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="content-security-policy" content="default-src 'none'; style-src 'unsafe-inline'">
    <title>${title}</title>
    <style>${raw(STYLE)}</style>
    <h1>${title}</h1>
    ${body}
    </html>
  `);
}

export function section({ title, caption, plots }: Figure): Html {
  return html`<h2>${title}</h2><p>${caption}</p>${raw(plots.join(""))}`;
}

export function table(head: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const body = rows.map((cells) => html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`);
  return String(html`<table><tr>${head.map((name) => html`<th>${name}</th>`)}</tr>${body}</table>`);
}
