//! Packing the module, scripts, styles and font into one HTML file.

use crate::setup;
use crate::shell::run;
use crate::wasm::{TARGET, Toolchain};
use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::{Compression, write::GzEncoder};
use sha2::{Digest, Sha256};
use std::fs;
use std::io::Write;
use wasm_bindgen_cli_support::Bindgen;

pub const PAGE: &str = "dist/lagline.html";
/// The module and its bindings, left here for the benchmarks.
const BINDINGS: &str = "target/bindings";
const STYLES: [&str; 6] = ["tokens", "layout", "controls", "charts", "screens", "placement"];
const FONT_PACKAGE: &str = "node_modules/@fontsource-variable/inter";

#[derive(Clone, Copy)]
pub enum Profile {
    Development,
    Release,
}

pub fn build(profile: Profile) -> Result<()> {
    let toolchain = Toolchain::prepare()?;
    let (name, folder) = match profile {
        Profile::Development => ("dev", "debug"),
        Profile::Release => ("page", "page"),
    };
    run(toolchain.cargo("build").args(["--package", "lagline-app", "--profile", name]))?;
    Bindgen::new()
        .input_path(toolchain.target_folder().join(TARGET).join(folder).join("lagline_app.wasm"))
        .no_modules(true)?
        .typescript(false)
        // Function names are a third of the module, and only a profiler or a development build needs them.
        .remove_name_section(matches!(profile, Profile::Release) && std::env::var_os("KEEP_NAMES").is_none())
        .remove_producers_section(true)
        .generate(BINDINGS)?;

    setup::node_modules(".")?;
    let page = assemble()?;
    fs::create_dir_all("dist")?;
    fs::write(PAGE, &page)?;
    fs::write("dist/index.html", &page)?;
    eprintln!("Wrote {PAGE} ({:.2} MB)", page.len() as f64 / 1e6);
    Ok(())
}

fn assemble() -> Result<String> {
    let bindings = inline(&format!("{BINDINGS}/lagline_app.js"))?;
    let boot = inline("app/js/boot.js")?;
    let styles: Result<String> = STYLES.iter().map(|name| inline(&format!("public/styles/{name}.css"))).collect();
    let mut module = GzEncoder::new(Vec::new(), Compression::default());
    module.write_all(&fs::read(format!("{BINDINGS}/lagline_app_bg.wasm"))?)?;
    let font = fs::read(format!("{FONT_PACKAGE}/files/inter-latin-wght-normal.woff2"))?;

    let parts = [
        ("script_hashes", format!("{} {}", script_hash(&bindings), script_hash(&boot))),
        ("icon", BASE64_STANDARD.encode(fs::read("public/icon.svg")?)),
        ("styles", styles?),
        ("font_licence", inline(&format!("{FONT_PACKAGE}/LICENSE"))?),
        ("font", BASE64_STANDARD.encode(font)),
        ("module", BASE64_STANDARD.encode(module.finish()?)),
        ("worker", inline("app/js/worker.js")?),
        ("bindings", bindings),
        ("boot", boot),
    ];
    parts.into_iter().try_fold(text("index.html")?, |page, (name, part)| {
        let slot = format!("{{{{{name}}}}}");
        ensure!(page.matches(&slot).count() == 1, "index.html must hold {slot} once");
        Ok(page.replace(&slot, &part))
    })
}

/// A browser hashes a script after it has normalised the line endings.
fn text(path: &str) -> Result<String> {
    Ok(fs::read_to_string(path).with_context(|| format!("could not read {path}"))?.replace("\r\n", "\n"))
}

fn inline(path: &str) -> Result<String> {
    let text = text(path)?;
    for ending in ["</script", "</style", "<!--"] {
        ensure!(!text.to_lowercase().contains(ending), "{path} holds {ending}, which would break the page");
    }
    Ok(text)
}

fn script_hash(script: &str) -> String {
    format!("'sha256-{}'", BASE64_STANDARD.encode(Sha256::digest(script)))
}
