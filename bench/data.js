// Generated traces.
import { closeSync, openSync, writeSync } from "node:fs";
import { seeded } from "./support.js";

/** Bytes for each second: a daily cycle with noise and bursts. @param {number} length @returns {Float64Array} */
export function bytesBySecond(length) {
  const random = seeded(1);
  let burst = 0;
  return Float64Array.from({ length }, (_, second) => {
    burst = random() < 1 / 3000 ? random() * 200 : burst - 1;
    const day = 1.2 - Math.cos((second / 86_400) * 2 * Math.PI);
    return Math.round(8e6 * day * (0.2 + 1.6 * random()) + (burst > 0 ? 150e6 * random() : 0));
  });
}

/** @param {Float64Array} values @returns {Buffer} */
export const asCsv = (values) =>
  Buffer.from("time,write_bytes\n" + Array.from(values, (value, second) => `${1_700_000_000 + second},${value}\n`).join(""));

/**
 * Writes MSR-style rows, 150 a second from 12 volumes, reads and writes mixed at random, with a hot region.
 * @param {string} path @param {(rows: number) => boolean} isEnough @returns {number} the bytes written to the volumes
 */
export function writeMsr(path, isEnough) {
  const [random, output] = [seeded(2), openSync(path, "w")];
  const hosts = ["usr", "proj", "prxy", "src1"];
  let [ticks, rows, written] = [0, 0, 0];
  while (!isEnough(rows)) {
    let text = "";
    for (let row = 0; row < 10_000; row++, rows++) {
      ticks += Math.floor(random() * 133_333);
      const [isWrite, size, volume] = [random() < 0.6, 512 << Math.floor(random() * 8), Math.floor(random() * 12)];
      const offset = Math.floor(random() * (random() < 0.7 ? 2e4 : 2e7)) * 4096 + 2 ** 30;
      written += isWrite ? size : 0;
      text += `1281${66_400_000_000_000 + ticks},${hosts[volume & 3]},${volume >> 2},${isWrite ? "Write" : "Read"},${offset},${size},${Math.floor(random() * 99_999)}\n`;
    }
    writeSync(output, text);
  }
  closeSync(output);
  return written;
}
