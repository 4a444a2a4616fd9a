"use strict";
// A frame with axes on a canvas. An axis is {name, lo, hi}, and perhaps isInteger and labels.

function ticksOf(axis, pixels) {
  const width = axis.hi - axis.lo, size = Math.max(Math.abs(axis.lo), Math.abs(axis.hi));
  const least = width / Math.max(2, pixels / (size > 1e4 * width ? 150 : 60));
  const power = 10 ** Math.floor(Math.log10(least));
  const round = power * [1, 2, 5, 10].find(factor => factor === 10 || factor * power >= least);
  const step = Math.max(round, axis.isInteger ? 1 : 0);
  const digits = Math.min(17, Math.max(1, Math.ceil(Math.log10(size / step)) + 1));
  const ticks = [];
  for (let i = 0; i < 40; i++) {
    const value = (Math.ceil(axis.lo / step) + i) * step;
    if (!(value <= axis.hi)) break;
    const short = Number(value.toPrecision(digits));
    const isExtreme = short !== 0 && (size >= 1e7 || size < 1e-3);
    const label = isExtreme ? short.toExponential() : String(short);
    ticks.push({value, label: axis.labels ? axis.labels[value] ?? "" : label});
  }
  return ticks;
}

class Chart {
  // Clears the canvas. A bare chart leaves no room for axes.
  constructor(canvas, across, up, isBare = false) {
    const scale = window.devicePixelRatio, width = canvas.clientWidth, height = canvas.clientHeight;
    canvas.width = width * scale;
    canvas.height = height * scale;
    const pen = canvas.getContext("2d");
    pen.scale(scale, scale);
    pen.font = "13px system-ui, sans-serif";
    Object.assign(this, {pen, across, up, top: 12, right: width - 16, bottom: height - 46});
    if (isBare) return Object.assign(this, {left: 0, top: 0, right: width, bottom: height});
    this.upTicks = ticksOf(up, this.bottom - this.top);
    this.left = 34 + Math.max(30, ...this.upTicks.map(tick => pen.measureText(tick.label).width));
  }

  // Far places are pulled in, since a canvas drops shapes with huge or infinite corners.
  static share(axis, value) {
    return Math.min(1.1, Math.max(-0.1, (value - axis.lo) / (axis.hi - axis.lo)));
  }

  x(value) { return this.left + (this.right - this.left) * Chart.share(this.across, value); }
  y(value) { return this.bottom - (this.bottom - this.top) * Chart.share(this.up, value); }

  // The shares of the two axes at a pixel.
  sharesAt(x, y) {
    return [(x - this.left) / (this.right - this.left), (this.bottom - y) / (this.bottom - this.top)];
  }

  // Calls `paint`, clipped to the frame.
  clipped(paint) {
    const {pen, left, right, top, bottom} = this;
    pen.save();
    pen.beginPath();
    pen.rect(left, top, right - left, bottom - top);
    pen.clip();
    paint(pen);
    pen.restore();
  }

  // The same, with the axes around it.
  draw(paint) {
    const {pen, left, right, top, bottom} = this;
    this.clipped(paint);
    pen.fillStyle = pen.strokeStyle = "#333";
    pen.strokeRect(left, top, right - left, bottom - top);
    pen.textAlign = "right";
    for (const {value, label} of this.upTicks) {
      pen.fillRect(left - 5, this.y(value) - 0.5, 5, 1);
      pen.fillText(label, left - 8, this.y(value) + 4);
    }
    pen.textAlign = "center";
    for (const {value, label} of ticksOf(this.across, right - left)) {
      pen.fillRect(this.x(value) - 0.5, bottom, 1, 5);
      pen.fillText(label, Math.min(this.x(value), right + 15 - pen.measureText(label).width / 2), bottom + 19);
    }
    pen.fillText(this.across.name, (left + right) / 2, bottom + 39, right - left);
    pen.rotate(-Math.PI / 2);
    pen.fillText(this.up.name, -(top + bottom) / 2, 14, bottom - top);
  }
}
