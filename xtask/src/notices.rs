//! The page's version, and the licences and credits of everything in it.

use crate::shell::{cargo, output};
use crate::wasm::TARGET;
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Command;

pub const FONT_PACKAGE: &str = "node_modules/@fontsource-variable/inter";

/// With the commit, where the source is a git checkout.
pub fn version() -> String {
    let commit = output(Command::new("git").args(["describe", "--always", "--dirty", "--exclude=*"]));
    format!("Lagline {}{}", env!("CARGO_PKG_VERSION"), commit.map(|commit| format!(" ({commit})")).unwrap_or_default())
}

pub fn notices() -> Result<String> {
    let (mut list, mut texts) = (String::new(), BTreeMap::<String, Vec<String>>::new());
    for package in packages()? {
        let field = |name: &str| package[name].as_str().unwrap_or_default();
        let name = format!("{} {}", field("name"), field("version"));
        ensure!(!field("license").is_empty(), "{name} states no licence");
        list += &format!("{name}: {}\n", field("license"));
        let files = licence_files(Path::new(field("manifest_path")).parent().context("a package has no folder")?)?;
        if files.is_empty() {
            let authors: Vec<&str> =
                package["authors"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
            let authors = if authors.is_empty() { "its contributors".to_owned() } else { authors.join(", ") };
            list += &format!("    By {authors}. The package has no licence file; that licence's text is below.\n");
        }
        files.into_iter().for_each(|text| texts.entry(text).or_default().push(name.clone()));
    }
    let part =
        |title: &str, text: &str| format!("\n{}\n{title}\n\n{}\n", "=".repeat(80), text.trim().replace("\r\n", "\n"));
    let mut notices = format!("{}: licences and credits\n", version());
    notices += &part("Lagline", &fs::read_to_string("LICENSE")?);
    notices += &part("Map data", &fs::read_to_string("public/map/CREDITS.md")?);
    notices += &part("The Inter typeface", &fs::read_to_string(format!("{FONT_PACKAGE}/LICENSE"))?);
    notices += &part("Rust packages in the page", &format!("The Rust standard library: MIT OR Apache-2.0\n{list}"));
    Ok(notices + &texts.iter().map(|(text, names)| part(&names.join(", "), text)).collect::<String>())
}

/// The packages that are compiled into the module, as cargo describes them.
fn packages() -> Result<Vec<Value>> {
    let tree = ["tree", "--locked", "--package", "lagline-app", "--edges", "normal,no-proc-macro", "--prefix", "none"];
    let tree = output(cargo().args(tree).args(["--target", TARGET])).context("cargo tree failed")?;
    let linked: BTreeSet<Vec<&str>> = tree.lines().map(|line| line.split(' ').take(2).collect()).collect();
    let metadata = output(cargo().args(["metadata", "--locked", "--format-version", "1", "--filter-platform", TARGET]));
    let metadata: Value = serde_json::from_str(&metadata.context("cargo metadata failed")?)?;
    let is_linked = |package: &&Value| {
        let version = format!("v{}", package["version"].as_str().unwrap_or_default());
        !package["source"].is_null() && linked.contains(&vec![package["name"].as_str().unwrap_or_default(), &version])
    };
    Ok(metadata["packages"].as_array().into_iter().flatten().filter(is_linked).cloned().collect())
}

fn licence_files(folder: &Path) -> Result<Vec<String>> {
    let mut texts = BTreeSet::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        if path.is_file()
            && ["licen", "copying", "copyright", "notice", "unlicense"].iter().any(|it| name.starts_with(it))
        {
            texts.insert(String::from_utf8_lossy(&fs::read(path)?).trim().to_owned());
        }
    }
    Ok(texts.into_iter().collect())
}
