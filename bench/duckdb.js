// DuckDB-Wasm under Node, in its blocking form, which spares it the cost of messages.
import { createRequire } from "node:module";

/** @param {Uint8Array} bytes an MSR-style trace @returns {Promise<(sql: string) => any>} runs SQL, in which `trace` reads the bytes */
export async function duckdb(bytes) {
  const require = createRequire(import.meta.url);
  const duck = require("@duckdb/duckdb-wasm/dist/duckdb-node-blocking.cjs");
  const bundle = (name) => ({ mainModule: require.resolve(`@duckdb/duckdb-wasm/dist/duckdb-${name}.wasm`) });
  const database = await duck.createDuckDB({ mvp: bundle("mvp"), eh: bundle("eh") }, new duck.VoidLogger(), duck.NODE_RUNTIME);
  await database.instantiate();
  database.registerFileBuffer("trace.csv", bytes);
  const connection = database.connect();
  connection.query(`CREATE VIEW trace AS SELECT * FROM read_csv('trace.csv', header = false, auto_detect = false, columns = {
    ticks: 'BIGINT', host: 'VARCHAR', disk: 'INTEGER', type: 'VARCHAR', address: 'BIGINT', size: 'BIGINT', latency: 'BIGINT'})`);
  return (sql) => connection.query(sql);
}
