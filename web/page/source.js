// Where the page's history and its time come from: a recording in the page, or the server.

import { clock } from "#format.js";
import { History } from "#history.js";
import { line } from "#line.js";
import { clamp } from "#numbers.js";

/** @import { Row } from "#rows.js" */
/** @typedef {{now: number, verdict: string, since: number, detailsSince: number}} Extent */

/**
 * An answer to GET /state, from web/server/control_room.cpp.
 * @typedef {Extent & {run: string, began: number, age: number, ended: boolean, commands: boolean, paused: boolean,
 *   speed: number, afresh: boolean, more: boolean, next: string, glimpses: Row[], rows: Row[]}} News
 */

/** @typedef {{paused: boolean} | {speed: number} | {step: number} | {fault: string, target: string, for?: number}} Command */

const POLL_MS = 200;
const RETRY_MS = 1000;
const TIMEOUT_MS = 10_000;
const STALE_S = 3;
const MOST_ROWS = 600_000; // beyond this the page starts afresh, with what the server still has

/** Plays a history that is complete. */
export class Replay {
  history = new History();
  time = 0;
  start = 0;
  end = 0;
  detailsSince = 0;
  verdict = "unknown";
  paused = true;
  speed = 30;

  /**
   * Opens at the first violation or, failing that, while the line is busy.
   * @param {string} recording from web/report/recorder.cpp
   */
  load(recording) {
    const lines = recording.split("\n");
    /** @type {Extent} */
    const { now, verdict, since, detailsSince } = JSON.parse(lines[0]);
    Object.assign(this, { end: now, verdict, start: since, detailsSince });
    this.history.add(lines.slice(1));
    this.seek(this.history.violations[0]?.time ?? this.#busiestTime());
  }

  #busiestTime() {
    const from = Math.max(this.start, this.detailsSince);
    const times = [4, 5, 3, 6, 2, 7, 1].map((eighths) => from + ((this.end - from) * eighths) / 8);
    const running = times.map(
      (time) => line.trains.filter((_, train) => this.history.place(train, time)?.speed).length,
    );
    return times[running.indexOf(Math.max(...running))];
  }

  /** @param {number} seconds of real time since the last frame */
  advance(seconds) {
    if (this.paused) return;
    this.time = Math.min(this.end, this.time + seconds * this.speed);
    this.paused = this.time === this.end;
  }

  /** @param {number} time */
  seek(time) {
    this.time = clamp(time, this.start, this.end);
  }

  /** @param {Command} command */
  command(command) {
    if ("speed" in command) this.speed = command.speed;
    if ("paused" in command) this.paused = command.paused;
    if ("paused" in command && !command.paused && this.time === this.end) this.seek(this.start);
    if ("step" in command) {
      this.paused = true;
      this.seek(this.time + command.step);
    }
  }

  notice() {
    if (this.time >= this.detailsSince) return "";
    return `Reservations, locks and cab displays are kept only from ${clock(this.detailsSince)} on.`;
  }
}

/** Follows a run as it happens, and becomes its replay when it ends. */
export class Live extends Replay {
  following = true;
  ended = false;
  commands = false;
  #heard = performance.now();
  #pace = 0;
  #complaint = { text: "", until: 0 };

  /** @param {() => void} changed called after each answer, or the lack of one */
  async follow(changed) {
    let [cursors, run] = ["", ""];
    while (!this.ended) {
      let pause = RETRY_MS;
      try {
        const response = await fetch(`state?${cursors}`, { signal: AbortSignal.timeout(TIMEOUT_MS) });
        /** @type {News} */
        const news = await response.json();
        if (run && news.run !== run) return location.reload();
        if (news.afresh || !cursors) this.#startAfresh(news);
        this.history.add(news.rows, news.glimpses);
        if (!news.more) this.#catchUp(news);
        run = news.run;
        cursors = this.history.size > MOST_ROWS ? "" : news.next;
        pause = news.more ? 0 : POLL_MS;
      } catch {
        // The page grows stale, and says so.
      }
      changed();
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }

  /** @param {News} news */
  #startAfresh({ since, detailsSince }) {
    this.history.clear();
    Object.assign(this, { start: since, detailsSince });
  }

  /** @param {News} news */
  #catchUp({ began, now, age, verdict, ended, commands, paused, speed }) {
    this.start = Math.max(this.start, began);
    if (this.verdict === "unknown" && this.following) this.time = now;
    Object.assign(this, {
      end: now,
      verdict,
      ended,
      commands: commands && !ended,
      paused: paused || ended,
      speed,
    });
    this.#heard = performance.now() - 1000 * age;
    this.#pace = (now - this.time) / ((1.5 * POLL_MS) / 1000); // a little behind, so that trains glide
    if (ended && this.following) this.time = now;
  }

  /** Seconds since the line was last known to be as it is shown, or 0 if that is recent. */
  staleFor() {
    const seconds = (performance.now() - this.#heard) / 1000;
    return this.ended || seconds < STALE_S ? 0 : Math.floor(seconds);
  }

  /**
   * @override
   * @param {number} seconds
   */
  advance(seconds) {
    if (this.ended) super.advance(seconds);
    else if (this.following)
      this.time = this.paused ? this.end : clamp(this.time + seconds * this.#pace, this.start, this.end);
  }

  /**
   * @override
   * @param {number} time
   */
  seek(time) {
    super.seek(time);
    this.following = this.time === this.end;
  }

  /**
   * @override
   * @param {Command} command
   */
  command(command) {
    if (this.ended) return super.command(command);
    this.seek(this.end);
    /** @param {string} reason */
    const complain = (reason) =>
      (this.#complaint = { text: `Not done: ${reason}`, until: performance.now() + 5000 });
    fetch("command", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(command),
    })
      .then(async (response) => response.ok || complain(await response.text()))
      .catch(() => complain("railmesh does not answer"));
  }

  /** @override */
  notice() {
    if (this.staleFor())
      return `Stale: nothing heard for ${this.staleFor()} s. This is how the line stood at ${clock(this.time)}.`;
    if (performance.now() < this.#complaint.until) return this.#complaint.text;
    if (this.ended) return super.notice() || `The run ended at ${clock(this.end)}. The slider replays it.`;
    return (
      super.notice() ||
      (this.following ? "" : `Looking back at ${clock(this.time)}. “Live” returns to the present.`)
    );
  }
}
