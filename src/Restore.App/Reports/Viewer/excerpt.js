"use strict";
/* exported CODES, unpack, decoded, encoded, sharedScale, codeAt, rankedCode */

const CODES = 4096;

/**
 * @typedef {object} Frame What PackedExcerpt.cs writes beside the layers.
 * @property {number} depth
 * @property {number} height
 * @property {number} width
 * @property {number} bin
 * @property {number} spacing
 * @property {number} z
 * @property {number} y
 * @property {number} x
 * @property {number} centre
 * @property {number} soft
 * @property {number} first
 * @property {number} step
 * @property {number} residualZero
 * @property {number} codesPerSigma
 * @typedef {Frame & {before: string, after: string, residual: string | null}} Packed
 * @typedef {Frame & {before: Uint16Array, after: Uint16Array, residual: Uint16Array | null}} Excerpt
 */

/** @param {string} text */
async function unpackLayer(text) {
  const packed = Uint8Array.from(atob(text), letter => letter.charCodeAt(0));
  // @ts-ignore Older compilers do not know this class.
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const codes = new Uint16Array(bytes.length / 2);
  let code = 0;
  for (let i = 0; i < codes.length; i++) {
    const folded = bytes[i] + 256 * bytes[codes.length + i];
    code += folded % 2 ? -(folded + 1) / 2 : folded / 2;
    codes[i] = code;
  }
  return codes;
}

/** @param {Packed} packed @returns {Promise<Excerpt>} */
async function unpack(packed) {
  const residual = packed.residual === null ? null : await unpackLayer(packed.residual);
  return { ...packed, before: await unpackLayer(packed.before), after: await unpackLayer(packed.after), residual };
}

/** @param {Frame} frame @param {number} code */
function decoded(frame, code) {
  return code ? frame.centre + frame.soft * Math.sinh(frame.first + (code - 1) * frame.step) : NaN;
}

/** @param {Frame} frame @param {number} value */
function encoded(frame, value) {
  return 1 + Math.round((Math.asinh((value - frame.centre) / frame.soft) - frame.first) / frame.step);
}

/**
 * Codes that span the values of all these colours.
 * @param {Frame[]} frames
 * @returns {Frame}
 */
function sharedScale(frames) {
  const widest = frames.reduce((a, b) => b.soft > a.soft ? b : a);
  const ends = frames.flatMap(frame => [decoded(frame, 1), decoded(frame, CODES - 1)]);
  const [first, last] = [Math.min(...ends), Math.max(...ends)].map(end => Math.asinh((end - widest.centre) / widest.soft));
  return { ...widest, first, step: (last - first) / (CODES - 2) };
}

/**
 * The code of a pixel, or 0 outside.
 * @param {Frame} frame
 * @param {Uint16Array} layer
 * @param {number} z
 * @param {number} y
 * @param {number} x
 */
function codeAt(frame, layer, z, y, x) {
  const isInside = x >= 0 && y >= 0 && x < frame.width && y < frame.height;
  return isInside ? layer[(z * frame.height + Math.floor(y)) * frame.width + Math.floor(x)] : 0;
}

/**
 * The code below which a share of the pixels lie.
 * @param {Uint16Array} layer
 * @param {number} share
 */
function rankedCode(layer, share) {
  const sorted = layer.filter(code => code > 0).sort();
  return sorted[Math.floor(share * (sorted.length - 1))] ?? 1;
}
