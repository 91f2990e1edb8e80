// Puts the control room together, and draws it whenever something has changed.

import { Cab } from "#cab.js";
import { Curve } from "#curve.js";
import { menu, part } from "#dom.js";
import { Faults } from "#faults.js";
import { Graph } from "#graph.js";
import { drawInspector } from "#inspector.js";
import { embedded, line, nodeOfTrain, trainOfNode } from "#line.js";
import { drawFlags, drawLog, drawRoster, drawStanding } from "#lists.js";
import { Panel } from "#panel.js";
import { fillLegend } from "#signs.js";
import { Live, Replay } from "#source.js";
import { Transport } from "#transport.js";
import { drawVerdict } from "#verdict.js";

/** @import { View } from "#history.js" */

// Trains glide at every frame. Graphs and text need less, and so does whoever reads them.
const SLOW_PARTS_MS = 200;

const source = document.getElementById("recording") ? new Replay() : new Live();
if (!(source instanceof Live)) source.load(await embedded("recording"));

part("room").hidden = false;
const hasTrains = line.trains.length > 0;
for (const id of ["cab-card", "curve-card", "graph-card", "roster-card"]) part(id).hidden = !hasTrains;

/** @type {[number, string][]} */
const trainOptions = line.trains.map(({ name }, train) => [nodeOfTrain(train), name]);
/** @type {[number, string][]} */
const boxOptions = line.boxes.flatMap(({ name, kind }, box) => (kind === "buffer" ? [] : [[box, name]]));
const trainMenu = menu("cab-train", trainOptions, nodeOfTrain(0));
const nodeMenu = menu(
  "subject",
  [...trainOptions, ...boxOptions],
  hasTrains ? nodeOfTrain(0) : (boxOptions[0]?.[0] ?? 0),
);

const transport = new Transport(source);
const faults = source instanceof Live ? new Faults(source) : null;
const panel = new Panel();
const graph = new Graph(source instanceof Live ? Infinity : source.end - source.start, (time) =>
  source.seek(time),
);
const curve = new Curve();
const cab = new Cab();

let chosenByHand = false;
let changed = true;
let slowPartsDue = true;
let [lastFrame, lastSlowFrame] = [0, -Infinity];

/** @param {number} node */
function select(node) {
  nodeMenu.value = String(node);
  if (trainOfNode(node) >= 0) trainMenu.value = String(node);
}

/** Until someone chooses, show a train that is in trouble, or at least on the line. */
function selectSomethingOfInterest() {
  const { history, time } = source;
  const culprit = history.violationsBy(time).at(0)?.trains[0];
  const current = trainOfNode(Number(trainMenu.value));
  const present = history.place(current, time)
    ? current
    : line.trains.findIndex((_, train) => history.place(train, time));
  if ((culprit ?? present) >= 0) select(nodeOfTrain(culprit ?? present));
}

/** @returns {View} */
function currentView() {
  const { history, time, start, end } = source;
  return {
    history,
    time,
    start,
    end,
    node: Number(nodeMenu.value),
    train: hasTrains ? trainOfNode(Number(trainMenu.value)) : -1,
  };
}

function drawSlowParts() {
  if (!chosenByHand) selectSomethingOfInterest();
  const view = currentView();
  transport.draw();
  if (source instanceof Live) drawVerdict(source);
  faults?.draw(view.node);
  drawInspector(view);
  drawStanding(view);
  drawLog(view);
  drawFlags(view);
  if (!hasTrains) return;
  graph.draw(view);
  curve.draw(view);
  drawRoster(view);
}

/** @param {number} now in milliseconds */
function frame(now) {
  requestAnimationFrame(frame);
  const before = source.time;
  source.advance((now - lastFrame) / 1000);
  lastFrame = now;
  changed ||= source.time !== before;
  slowPartsDue ||= changed;
  if (slowPartsDue && now - lastSlowFrame >= SLOW_PARTS_MS) {
    drawSlowParts();
    [slowPartsDue, changed, lastSlowFrame] = [false, true, now];
  }
  if (!changed) return;
  changed = false;
  transport.drawClock();
  panel.draw(currentView());
  if (hasTrains) cab.draw(currentView());
}

function redraw() {
  changed = true;
  lastSlowFrame = -Infinity;
}

/** @param {Event} event */
function onClick({ target }) {
  const clicked = target instanceof Element ? target.closest("[data-node], [data-time]") : null;
  if (clicked?.hasAttribute("data-time")) source.seek(Number(clicked.getAttribute("data-time")));
  if (!clicked?.hasAttribute("data-node")) return;
  chosenByHand = true;
  select(Number(clicked.getAttribute("data-node")));
  part("inspector-card").scrollIntoView({ block: "nearest", behavior: "smooth" });
}

part("room").addEventListener("click", onClick);
for (const chooser of [trainMenu, nodeMenu]) {
  chooser.addEventListener("change", () => {
    chosenByHand = true;
    select(Number(chooser.value));
  });
}
for (const type of ["click", "input", "change"]) part("room").addEventListener(type, redraw);
addEventListener("resize", () => {
  panel.fit();
  redraw();
});

fillLegend(part("legend"));
panel.fit();
if (source instanceof Live) {
  void source.follow(() => (changed = true));
  setInterval(() => (changed ||= !source.ended), 1000); // so that staleness shows while a request hangs
}
requestAnimationFrame(frame);
