// The badge at the top of the live page.

import { setAttribute, setText } from "#dom.js";
import { nodes } from "#line.js";

/** @import { Live } from "#source.js" */

/**
 * A violation stands, but good news counts only while it is fresh and covers every node.
 * @type {(source: Live) => [style: string, text: string]}
 */
function verdictOf(source) {
  const { verdict, history, end, ended } = source;
  if (verdict !== "unsafe" && source.staleFor()) return ["stale", "stale"];
  if (verdict === "unknown") return [verdict, ended ? "interrupted" : "connecting"];
  if (verdict !== "ok") return [verdict, verdict];
  const silent = nodes.filter((node) => history.health(node, end).silent).length;
  return silent > 0 ? ["unknown", `${silent} silent`] : ["ok", "safe"];
}

/** @param {Live} source */
export function drawVerdict(source) {
  const [style, text] = verdictOf(source);
  for (const badge of document.querySelectorAll(".verdict")) {
    setAttribute(badge, "class", `verdict ${style}`);
    setText(badge, text);
  }
}
