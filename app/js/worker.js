// Hosts the engine. It streams files into it and passes requests on; all the work is the engine's.

/** @type {EngineHost} */
let host;
/** Settles once the engine is up and any restored files are read again. @type {Promise<unknown>} */
let ready = Promise.resolve();
/** The imports under way. A cancel takes one out. @type {Set<number>} */
const reading = new Set();
const PROGRESS_EVERY_MS = 100;
const SLICE_BYTES = 4 << 20;

self.onmessage = (/** @type {MessageEvent<ToWorker>} */ { data: message }) => {
  if ("module" in message) {
    ready = wasm_bindgen({ module_or_path: message.module }).then(() => (host = new wasm_bindgen.EngineHost()));
  } else if ("cancel" in message) {
    reading.delete(message.cancel);
  } else {
    if (message.file) reading.add(message.id);
    const done = ready.then(() => perform(message)).then(
      (reply) => self.postMessage({ id: message.id, reply }),
      // After a trap the module's memory cannot be trusted, so the page replaces this worker.
      (error) => self.postMessage({ id: message.id, trapped: String(error) }),
    );
    if (message.restores) ready = done;
  }
};

/** @param {Job} job @returns {Promise<unknown>} */
async function perform({ id, file, request }) {
  if (!file) return host.answer(request);
  const reader = new wasm_bindgen.FileImport(request);
  try {
    await stream(file, id, (bytes) => reader.push(bytes));
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    return reader.abandon("The browser could not read this. It may be a folder, or it may have changed since it was chosen.");
  }
  return reading.delete(id) ? host.finish(reader) : reader.abandon("Reading was cancelled.");
}

/**
 * Feeds a file to `push` until it ends, is refused or is cancelled. The next slices are read meanwhile.
 * @param {File} file @param {number} id @param {(bytes: Uint8Array) => boolean} push @returns {Promise<void>}
 */
async function stream(file, id, push) {
  /** @param {number} at @returns {Promise<ArrayBuffer>} */
  const slice = (at) => {
    const bytes = file.slice(at, at + SLICE_BYTES).arrayBuffer();
    // A slice that is read ahead may never be awaited.
    bytes.catch(() => {});
    return bytes;
  };
  let [next, after] = [slice(0), slice(SLICE_BYTES)];
  let reported = performance.now();
  for (let at = 0; at < file.size && reading.has(id); at += SLICE_BYTES) {
    const bytes = await next;
    [next, after] = [after, slice(at + 2 * SLICE_BYTES)];
    if (!push(new Uint8Array(bytes))) return;
    if (performance.now() - reported > PROGRESS_EVERY_MS) {
      reported = performance.now();
      self.postMessage({ id, progress: (at + bytes.byteLength) / file.size });
    }
  }
}
