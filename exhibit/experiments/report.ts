import { html, raw } from "hono/html";
import type { Findings } from "./experiment.ts";

const STYLE = `
  body { font: 16px/1.5 system-ui, sans-serif; color: #1c1e26; background: white; max-width: 920px; margin: 2rem auto; padding: 0 1rem }
  h1 { margin-bottom: 0; line-height: 1.2 } h2 { font-size: 1.15rem; margin: 2.5rem 0 0 }
  h1 + p, h2 + p { color: #555a68; margin-top: 0.3rem }
  table { border-collapse: collapse; width: 100%; font-size: 0.92rem }
  th, td { text-align: left; vertical-align: top; padding: 0.45rem 0.8rem 0.45rem 0; border-bottom: 1px solid #d9dbe2 }
  .holds { color: #14702f; font-weight: 600 } .fails { color: #b3261e; font-weight: 600 }
  figure { margin: 0 }`;

/** One page that needs no other file. `command` repeats the run. */
export function reportPage(title: string, command: string, { claims, figures, method }: Findings): string {
  const rows = claims.map(({ claim, paper, measured, holds }) => {
    const verdict = holds ? "holds" : "fails";
    return html`
      <tr>
        <td>${claim}</td>
        <td>${paper}</td>
        <td>${measured}</td>
        <td class="${verdict}">${verdict}</td>
      </tr>
    `;
  });
  const sections = figures.map(({ title, caption, plots }) =>
    html`<h2>${title}</h2><p>${caption}</p>${raw(plots.join(""))}`
  );
  return String(html`
    <!doctype html>
    <html lang="en">
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title>
    <style>${raw(STYLE)}</style>
    <h1>${title}</h1>
    <p><code>${command}</code></p>
    <table><tr><th>Claim</th><th>Published</th><th>Measured</th><th></th></tr>${rows}</table>
    <h2>Method</h2><p>${method}</p>
    ${sections}
    </html>
  `);
}
