//! Single steps of the engine, for the benchmarks to time in WebAssembly.

use super::host::{EngineHost, from_js};
use lagline_engine::sizing;
use lagline_engine::snapshot::{Ledger, Method};
use lagline_engine::units::Seconds;
use wasm_bindgen::prelude::*;

/// The least link alone, without the replay that a sizing adds.
#[wasm_bindgen]
pub fn least_link(host: &mut EngineHost, selection: JsValue, rpo: u32) -> Result<f64, JsError> {
    let workload = host.session().workload(&from_js(selection)?)?;
    Ok(sizing::least_link(workload.series(), Seconds(rpo.into())).0 as f64)
}

/// A volume's table and bitmap, with some chunks written between two snapshots.
#[wasm_bindgen]
pub struct TwoSnapshots(Ledger);

#[wasm_bindgen]
impl TwoSnapshots {
    #[wasm_bindgen(constructor)]
    pub fn new(chunks: usize, written: &[u32]) -> Self {
        let mut ledger = Ledger::new(chunks);
        ledger.snapshot();
        for chunk in written {
            ledger.write(*chunk as usize);
        }
        ledger.snapshot();
        Self(ledger)
    }

    /// The count of chunks that differ.
    pub fn difference(&mut self, method: &str) -> Result<usize, JsError> {
        Ok(self.0.difference(0, 1, method.parse::<Method>()?)?.len())
    }
}
