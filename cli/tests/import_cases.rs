//! The import cases of the reference folder, each with its right answer.

use serde_json::Value;
use std::path::Path;
use std::process::Command;

#[test]
#[ignore = "needs ../shared"]
fn every_import_case_gives_its_right_answer() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/cases/imports");
    let cases = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let fault = |case: &str| {
        let [name, command, files, flags, key, right, tolerance, ..] = case.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{case}")
        };
        let arguments = shlex::split(&format!("{command} {files} {flags} --json")).unwrap();
        let output = Command::new(env!("CARGO_BIN_EXE_lagline")).current_dir(&folder).args(arguments).output().unwrap();
        let Ok(answer) = serde_json::from_slice::<Value>(&output.stdout) else {
            return Some(format!("{name}: {}", String::from_utf8_lossy(&output.stderr)));
        };
        if key == "message" {
            return (!answer["notes"].to_string().to_lowercase().contains(right)).then(|| format!("{name}: no note"));
        }
        let at = |path: &str| answer.pointer(&format!("/{}", path.replace('.', "/")));
        let found = match key.strip_suffix(".length") {
            Some(list) => at(list).and_then(Value::as_array).map(|list| list.len() as f64),
            None => at(key).and_then(Value::as_f64),
        };
        let (right, tolerance): (f64, f64) = (right.parse().unwrap(), tolerance.parse().unwrap());
        found
            .is_none_or(|found| (found - right).abs() > right * tolerance)
            .then(|| format!("{name}: {found:?}, not {right}"))
    };
    let faults: Vec<String> = cases.lines().skip(1).filter_map(fault).collect();
    assert!(cases.lines().count() > 60 && faults.is_empty(), "{faults:#?}");
}
