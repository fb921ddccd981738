// What the benchmarks share: the built module under Node, the built page in Chromium, timing and reporting.
import { chromium } from "@playwright/test";
import { mkdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { App } from "../playwright-tests/support.js";

/** A path for generated data. @param {string} name @returns {string} */
export function scratch(name) {
  mkdirSync("target/bench", { recursive: true });
  return resolve("target/bench", name);
}

/** The module that ships in the page, with a session to ask. */
export async function engine() {
  const bindings = new Function(`${readFileSync("target/bindings/lagline_app.js", "utf8")}; return wasm_bindgen;`)();
  const { memory } = await bindings({ module_or_path: readFileSync("target/bindings/lagline_app_bg.wasm") });
  const host = new bindings.EngineHost();
  /** @param {any} reply @returns {any} */
  const answerOf = ({ result }) => {
    if (result.Err) throw new Error(result.Err.message);
    return Object.values(result.Ok)[0];
  };
  /** @param {{push(bytes: Uint8Array): boolean}} reader @param {Uint8Array} bytes */
  const feed = (reader, bytes) => {
    for (let at = 0; at < bytes.length; at += 1 << 18) reader.push(bytes.subarray(at, at + (1 << 18)));
  };
  return {
    bindings,
    memory: () => memory.buffer.byteLength,
    host,
    /** @param {object} request @returns {any} */
    ask: (request) => answerOf(host.answer(request)),
    /** Asks something that needs the single writes of file 0. @param {object} request @param {Uint8Array} bytes @returns {any} */
    askAgain(request, bytes) {
      const pass = host.pass_for(request);
      while (pass.next_file() !== undefined) feed(pass, bytes);
      answerOf(host.keep(pass));
      return answerOf(host.answer(request));
    },
    /** Reads bytes as file 0, in the pieces that the worker uses. @param {Uint8Array} bytes @param {object} [more] */
    load(bytes, more = {}) {
      const reader = new bindings.FileImport({ file: 0, name: "bench", options: {}, ...more });
      feed(reader, bytes);
      return answerOf(host.finish(reader));
    },
  };
}

/** @template T @param {(app: App) => Promise<T>} use @param {() => void} [first] runs before the page does @param {string} [url] @returns {Promise<T>} */
export async function withPage(use, first, url) {
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-background-networking"] });
  try {
    const app = new App(await browser.newPage());
    app.page.setDefaultTimeout(600_000);
    if (first) await app.page.addInitScript(first);
    await app.open(url);
    return await use(app);
  } finally {
    await browser.close();
  }
}

/** @param {number[]} values @returns {number} */
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median time of some runs, and the last result. @template T @param {number} runs @param {() => T} work */
export async function timed(runs, work) {
  const times = [];
  let result;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    result = await work();
    times.push(performance.now() - start);
  }
  return { ms: median(times), result };
}

/** @param {number} value @returns {string} */
export const figure = (value) => Number(value.toPrecision(3)).toLocaleString("en-US", { maximumSignificantDigits: 3 });

/** @param {string} label @param {string} value @returns {void} */
export function report(label, value) {
  console.log(`${label.padEnd(68)} ${value}`);
}

/** Reports a figure against its target. A miss fails the run. @param {string} label @param {string} value @param {boolean} met */
export function target(label, value, met) {
  report(label, `${value}  ${met ? "met" : "MISSED"}`);
  if (!met) process.exitCode = 1;
}

/** Reports how the time for each item grows from the smallest size to the largest. @param {number[]} perItem */
export function targetLinear(perItem) {
  const growth = perItem.at(-1) / perItem[0];
  target("Time per item, largest against smallest (linear is 1, target under 2)", `${figure(growth)} ×`, growth < 2);
}

/** Uniform numbers in [0, 1) that are the same in every run. @param {number} seed @returns {() => number} */
export function seeded(seed) {
  let state = seed;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/**
 * Types into a field, and times how long the page takes to paint a new answer and then to finish its charts.
 * @param {App} app @param {string} label @param {string} text @param {boolean} [untilIdle]
 * @returns {Promise<{answer: number, all: number}>}
 */
export function timeInput(app, label, text, untilIdle = true) {
  return app.field(label).evaluate(async (input, [text, untilIdle]) => {
    const answer = () => document.querySelector("[data-testid=answer]").textContent;
    const until = async (test) => {
      while (!test()) await new Promise(requestAnimationFrame);
      await new Promise((painted) => setTimeout(painted));
      return performance.now() - start;
    };
    const [before, start] = [answer(), performance.now()];
    input.value = text;
    input.dispatchEvent(new Event("input", { bubbles: true }));
    return { answer: await until(() => answer() !== before), all: await until(() => !untilIdle || document.querySelector("main[data-state=idle]")) };
  }, [text, untilIdle]);
}
