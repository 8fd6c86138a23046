/* exported GREY, PRIMARIES, shades, residualColours, fit, paint, strokeLine, plotProfiles */
/* global CODES, decoded */

/** @typedef {{x: number, y: number}} Point */

const ASINH_GAIN = 100;
const RESIDUAL_REACH = 4;
const GREY = [1, 1, 1];
const PRIMARIES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

/** @param {number} red @param {number} green @param {number} blue */
function colour(red, green, blue) {
  return (255 << 24 | blue << 16 | green << 8 | red) >>> 0;
}

/**
 * A colour for each code; none for 0.
 * @param {Frame} frame
 * @param {number} black
 * @param {number} white
 * @param {boolean} isAsinh
 * @param {number[]} tint The shares of red, green and blue.
 */
function shades(frame, black, white, isAsinh, tint) {
  return new Uint32Array(CODES).map((_, code) => {
    const share = Math.min(1, Math.max(0, (decoded(frame, code) - black) / (white - black) || 0));
    const grey = 255 * (isAsinh ? Math.asinh(ASINH_GAIN * share) / Math.asinh(ASINH_GAIN) : share);
    return code ? colour(tint[0] * grey, tint[1] * grey, tint[2] * grey) : 0;
  });
}

/** @param {Frame} frame */
function residualColours(frame) {
  return new Uint32Array(CODES).map((_, code) => {
    const sigmas = (code - frame.residualZero) / frame.codesPerSigma;
    const pale = 255 * Math.max(0, 1 - Math.abs(sigmas) / RESIDUAL_REACH);
    const strong = 180 + pale * 75 / 255;
    const shade = sigmas > 0 ? colour(strong, pale, pale) : colour(pale, pale, strong);
    return code ? shade : 0;
  });
}

/**
 * Gives a canvas one pixel for each of the page's, and clears it.
 * @param {HTMLCanvasElement} canvas
 * @param {number} heightOverWidth
 */
function fit(canvas, heightOverWidth) {
  canvas.width = Math.max(1, canvas.clientWidth);
  canvas.height = Math.max(1, Math.round(canvas.width * heightOverWidth));
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}

/** @param {CanvasRenderingContext2D} pen @param {(across: number, down: number) => number} colourAt Takes shares of the sides. */
function paint(pen, colourAt) {
  const { width, height } = pen.canvas;
  const picture = pen.createImageData(width, height);
  const pixels = new Uint32Array(picture.data.buffer);
  for (let i = 0; i < pixels.length; i++) {
    pixels[i] = colourAt((i % width + 0.5) / width, (Math.floor(i / width) + 0.5) / height);
  }
  pen.putImageData(picture, 0, 0);
}

/** @param {CanvasRenderingContext2D} pen @param {string} style @param {Point[]} points In shares of the sides. */
function strokeLine(pen, style, points) {
  pen.strokeStyle = style;
  pen.beginPath();
  points.forEach(point => pen.lineTo(point.x * pen.canvas.width, point.y * pen.canvas.height));
  pen.stroke();
}

/** @param {CanvasRenderingContext2D} pen @param {number[]} before @param {number[]} after @param {number} length In pixels. */
function plotProfiles(pen, before, after, length) {
  const left = 0.16, top = 0.06, bottom = 0.88, ticks = 4;
  const known = [...before, ...after].filter(Number.isFinite);
  const least = known.reduce((a, b) => Math.min(a, b), Infinity);
  const span = known.reduce((a, b) => Math.max(a, b), least) - least || 1;
  const { width, height } = pen.canvas;
  pen.font = "12px sans-serif";
  pen.textAlign = "right";
  for (let tick = 0; tick <= ticks && known.length > 0; tick++) {
    const y = bottom - (bottom - top) * tick / ticks;
    strokeLine(pen, "#e3e7eb", [{ x: left, y }, { x: 1, y }]);
    pen.fillText(String(Number((least + span * tick / ticks).toPrecision(4))), left * width - 4, y * height + 4);
  }
  pen.fillText(`${Math.round(length)} pixels`, width, height - 4);
  /** @param {number[]} values */
  const curve = values => values.map((value, i) => ({
    x: left + (1 - left) * i / (values.length - 1),
    y: bottom - (bottom - top) * (value - least) / span,
  }));
  strokeLine(pen, "#9aa4ae", curve(before));
  pen.lineWidth = 1.6;
  strokeLine(pen, "#0072b2", curve(after));
}
