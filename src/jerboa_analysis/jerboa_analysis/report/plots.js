// Draws the plots that plots.py describes. Text reaches the page through textContent only.
"use strict";

const PALETTE = ["#0b66b3", "#d9640a", "#178a5b", "#b3479c", "#6b54c6", "#8a6d1d", "#c0312b", "#37474f"];
const MARKS = { line: "━", dashed: "╍", faint: "━", dots: "●", rings: "○" };
const MARGIN = { left: 58, right: 14, top: 6, bottom: 34 };
const NO_VALUE = 65535;
const SMALLEST_DRAG = 5; // pixels

function decode({ data, low, step }) {
  const text = atob(data);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  if (step === undefined) return new Float32Array(bytes.buffer);
  return Float32Array.from(new Uint16Array(bytes.buffer), (c) => (c === NO_VALUE ? NaN : low + c * step));
}

function firstAtLeast(values, limit) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

function padded([low, high], share) {
  if (!(low <= high)) return [0, 1];
  const pad = Math.max((high - low) * share, high - low > 1e-6 ? 0 : Math.abs(low) * 0.1 || 1);
  return [low - pad, high + pad];
}

function ticks([low, high], most) {
  const rough = (high - low) / Math.max(most, 2);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const decimals = Math.min(12, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
  const found = [];
  for (let n = Math.ceil(low / step); n * step <= high && found.length < 50; n++) {
    found.push([n * step, (n * step + 0).toFixed(decimals)]);
  }
  return found;
}

function element(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

class Plot {
  constructor(figure, description, arrays, all) {
    Object.assign(this, description);
    this.series = description.series.map((each) => ({
      ...each,
      x: arrays[each.x],
      y: arrays[each.y],
      colour: each.style === "faint" ? "#c3cad3" : PALETTE[each.colour % PALETTE.length],
    }));
    this.bands = description.bands && description.bands.map((index) => arrays[index]);
    this.linked = () => (this.link ? all.filter((plot) => plot.link === this.link) : [this]);
    this.yView = null;
    const caption = element(figure, "figcaption");
    element(caption, "b", this.title);
    for (const { label, style, colour } of this.series.length > 1 ? this.series : []) {
      const entry = element(caption, "span");
      element(entry, "i", MARKS[style]).style.color = colour;
      entry.append(label);
    }
    this.readout = element(caption, "output");
    this.zoomed = element(caption, "button");
    this.zoomed.addEventListener("click", () => this.zoom(null, null));
    this.canvas = element(figure, "canvas");
    this.canvas.setAttribute("role", "img");
    this.canvas.setAttribute("aria-label", `${this.title} against ${this.xLabel}`);
    this.listen();
    new ResizeObserver(() => this.draw()).observe(this.canvas);
  }

  // The indices in view, and one more on each side. Only a linked plot's x is sorted.
  rows({ x }, view) {
    if (!this.link || !view) return [0, x.length];
    return [Math.max(firstAtLeast(x, view[0]) - 1, 0), Math.min(firstAtLeast(x, view[1]) + 1, x.length)];
  }

  extent(axis, view) {
    let [low, high] = [Infinity, -Infinity];
    for (const series of this.series) {
      const values = series[axis];
      for (let [i, end] = this.rows(series, view); i < end; i++) {
        if (values[i] < low) low = values[i];
        if (values[i] > high) high = values[i];
      }
    }
    return [low, high];
  }

  draw() {
    const { clientWidth, clientHeight } = this.canvas;
    const ratio = window.devicePixelRatio || 1;
    [this.canvas.width, this.canvas.height] = [clientWidth * ratio, clientHeight * ratio];
    const pen = this.canvas.getContext("2d");
    pen.scale(ratio, ratio);
    const width = clientWidth - MARGIN.left - MARGIN.right;
    const height = clientHeight - MARGIN.top - MARGIN.bottom;
    const xs = (this.xs = this.view || padded(this.extent("x"), this.link ? 0.02 : 0.06));
    const ys = (this.ys = this.yView || padded(this.extent("y", this.view), 0.08));
    this.sayIfZoomed();
    this.px = (x) => MARGIN.left + ((x - xs[0]) / (xs[1] - xs[0])) * width;
    this.py = (y) => MARGIN.top + ((ys[1] - y) / (ys[1] - ys[0])) * height;
    this.xAt = (px) => xs[0] + ((px - MARGIN.left) / width) * (xs[1] - xs[0]);
    this.yAt = (py) => ys[1] - ((py - MARGIN.top) / height) * (ys[1] - ys[0]);
    this.drawAxes(pen, width, height);
    pen.beginPath();
    pen.rect(MARGIN.left, MARGIN.top, width, height);
    pen.clip();
    this.drawBands(pen, width, height);
    for (const series of this.series) this.drawSeries(pen, series, width);
    if (this.drag && this.drag.to && !this.drag.pan) {
      const { from, to } = this.drag;
      const [top, bottom] = this.link ? [0, clientHeight] : [from.y, to.y];
      pen.fillStyle = "#0b66b330";
      pen.fillRect(from.x, top, to.x - from.x, bottom - top);
    }
  }

  sayIfZoomed() {
    const [low, high] = (this.whole ??= this.extent("x"));
    const part = Boolean(this.view) && (this.view[0] > low || this.view[1] < high);
    const span = part && this.xLabel.endsWith("(s)") && (this.view[1] - this.view[0]).toPrecision(3);
    this.zoomed.hidden = !part && !this.yView;
    this.zoomed.textContent = `Zoomed${span ? ` to ${span} of ${(high - low).toFixed(1)} s` : ""}: show all`;
  }

  drawAxes(pen, width, height) {
    const bottom = MARGIN.top + height;
    const mark = (box, text, x, y) => {
      pen.fillStyle = "#e6eaee";
      pen.fillRect(...box);
      pen.fillStyle = "#5a6472";
      pen.fillText(text, x, y);
    };
    pen.font = "12px system-ui, sans-serif";
    pen.textAlign = "right";
    for (const [y, text] of ticks(this.ys, height / 22)) {
      mark([MARGIN.left, Math.round(this.py(y)), width, 1], text, MARGIN.left - 6, this.py(y) + 4);
    }
    pen.textAlign = "center";
    for (const [x, text] of ticks(this.xs, width / 70)) {
      mark([Math.round(this.px(x)), MARGIN.top, 1, height], text, this.px(x), bottom + 15);
    }
    pen.fillText(this.xLabel, MARGIN.left + width / 2, bottom + 30);
    pen.strokeStyle = "#aab2bd";
    pen.strokeRect(MARGIN.left + 0.5, MARGIN.top + 0.5, width, height);
  }

  drawBands(pen, width, height) {
    if (!this.bands) return;
    const [starts, ends] = this.bands;
    const [first, last] = [firstAtLeast(ends, this.xs[0]), firstAtLeast(starts, this.xs[1])];
    pen.fillStyle = "#1c243012";
    for (let i = first; i < last && last - first < width / 8; i++) {
      pen.fillRect(this.px(starts[i]), MARGIN.top, this.px(ends[i]) - this.px(starts[i]), height);
    }
  }

  drawSeries(pen, series, width) {
    const { x, y, style, colour } = series;
    const [start, end] = this.rows(series, this.xs);
    pen.strokeStyle = pen.fillStyle = colour;
    pen.lineWidth = style === "faint" ? 1 : 1.5;
    pen.lineJoin = "round";
    pen.setLineDash(style === "dashed" ? [6, 4] : []);
    pen.beginPath();
    if (style === "dots" || style === "rings") {
      const radius = (end - start > 150 ? 1.3 : 2.8) * (style === "rings" ? 1.7 : 1);
      for (let i = start; i < end; i++) {
        pen.moveTo(this.px(x[i]) + radius, this.py(y[i]));
        pen.arc(this.px(x[i]), this.py(y[i]), radius, 0, 2 * Math.PI);
      }
      return style === "dots" ? pen.fill() : pen.stroke();
    }
    if (this.link && end - start > 8 * width) return this.drawEnvelope(pen, series, start, end);
    for (let i = start; i < end; i++) {
      pen[i > start && !Number.isNaN(y[i - 1]) ? "lineTo" : "moveTo"](this.px(x[i]), this.py(y[i]));
    }
    pen.stroke();
  }

  // With many samples to a pixel, a bar from the lowest to the highest is the same picture.
  drawEnvelope(pen, { x, y }, start, end) {
    pen.globalAlpha = 0.75;
    for (let i = start; i < end; ) {
      const column = Math.floor(this.px(x[i]));
      let [low, high] = [Infinity, -Infinity];
      const next = Math.min(Math.max(firstAtLeast(x, this.xAt(column + 1)), i + 1), end);
      for (i = Math.max(i - 1, 0); i < next; i++) {
        if (y[i] < low) low = y[i];
        if (y[i] > high) high = y[i];
      }
      if (low <= high) pen.fillRect(column, this.py(high) - 0.5, 1, this.py(low) - this.py(high) + 1);
    }
    pen.globalAlpha = 1;
  }

  zoom(view, yView) {
    if (view && !(view[1] - view[0] > 1e-5)) return this.draw();
    for (const plot of this.linked()) {
      [plot.view, plot.yView] = [view, this.link ? null : yView];
      plot.draw();
    }
  }

  read({ x: px, y: py }) {
    const x = this.xAt(px);
    const values = this.link
      ? this.series.map((each) => each.y[Math.min(firstAtLeast(each.x, x), each.x.length - 1)])
      : [this.yAt(py)];
    const shown = values.slice(0, 4).map((y) => (Number.isFinite(y) ? y.toFixed(4) : "-"));
    this.readout.textContent = `at ${x.toFixed(3)}: ${shown.join(", ")}`;
  }

  listen() {
    const on = (name, action) =>
      this.canvas.addEventListener(name, (event) => action({ x: event.offsetX, y: event.offsetY }, event));
    const sorted = (a, b) => [Math.min(a, b), Math.max(a, b)];
    on("pointerdown", (from, event) => {
      this.drag = { from, pan: event.shiftKey };
      if (event.isTrusted) this.canvas.setPointerCapture(event.pointerId);
    });
    on("pointermove", (to) => {
      this.read(to);
      if (!this.drag) return;
      const { from, pan } = this.drag;
      this.drag = { from: pan ? to : from, to, pan };
      if (!pan) return this.draw();
      const [dx, dy] = [this.xAt(from.x) - this.xAt(to.x), this.yAt(from.y) - this.yAt(to.y)];
      this.zoom(this.xs.map((x) => x + dx), this.ys.map((y) => y + dy));
    });
    on("pointerup", (to) => {
      const { from, pan } = this.drag || { pan: true };
      this.drag = null;
      if (pan || Math.abs(to.x - from.x) < SMALLEST_DRAG) return this.draw();
      const tall = Math.abs(to.y - from.y) >= SMALLEST_DRAG;
      this.zoom(sorted(this.xAt(from.x), this.xAt(to.x)), tall ? sorted(this.yAt(from.y), this.yAt(to.y)) : null);
    });
    on("pointercancel", () => (this.drag = null));
    on("pointerleave", () => (this.readout.textContent = ""));
    on("dblclick", () => this.zoom(null, null));
  }
}

const page = JSON.parse(document.getElementById("data").textContent);
const arrays = page.arrays.map(decode);
const plots = [];
for (const figure of document.querySelectorAll("figure[data-plot]")) {
  plots.push(new Plot(figure, page.plots[figure.dataset.plot], arrays, plots));
}
