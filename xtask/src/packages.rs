//! Using the two crates as others will: from their packages, outside the checkout.

use crate::shell::{cargo, run};
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::fs;
use std::path::{Path, absolute};
use std::process::Command;

const RELEASE_1: &str = "dd7854d";
const VERSION: &str = env!("CARGO_PKG_VERSION");
const TRACE: &str = "time,write MB\n0,30\n15,150\n30,300\n45,120\n60,0\n75,0\n90,60\n105,0\n";

pub fn check() -> Result<()> {
    // The same folder each time, or every run would leave another build of the engine in `target`.
    let target = absolute("target")?;
    let checkout = format!("{:x}", Sha256::digest(target.as_os_str().as_encoded_bytes()));
    let outside = std::env::temp_dir().join(format!("lagline-packages-{}", &checkout[..12]));
    if outside.exists() {
        fs::remove_dir_all(&outside)?;
    }
    fs::create_dir(&outside)?;

    // The installation below is the verification.
    run(cargo().args(["package", "--locked", "--allow-dirty", "--no-verify", "--target-dir=target"]))?;
    for name in ["lagline-engine", "lagline"] {
        unpack(&target.join(format!("package/{name}-{VERSION}.crate")), &outside)?;
    }
    configure(&outside, &target)?;

    install_and_size(&outside, &format!("lagline-{VERSION}"), "today").context("the packaged command line fails")?;
    check_out_release_1(&outside.join("release-1"))?;
    install_and_size(&outside, "release-1/cli", "release-1")
        .context("release 1's command line fails on this engine")?;
    // They name most of the engine's functions, and write its structs out in full.
    run(cargo()
        .args(["check", "--offline", "--tests", "--package", "old-tests"])
        .current_dir(outside.join("release-1")))
    .context("release 1's tests no longer compile against this engine")?;
    Ok(fs::remove_dir_all(outside)?)
}

/// Gives the files today's date, so that cargo does not take an earlier build for theirs.
fn unpack(archive: &Path, folder: &Path) -> Result<()> {
    run(Command::new("tar").arg("-xmf").arg(archive).current_dir(folder))
}

/// The unpacked engine stands in for a published one. Other crates are shared with the checkout's own build, but the
/// programs are put outside, so that they do not replace its `lagline`.
fn configure(outside: &Path, target: &Path) -> Result<()> {
    let target = serde_json::to_string(target)?;
    let settings = format!(
        "patch.crates-io.lagline-engine.path = 'lagline-engine-{VERSION}'
         build = {{ build-dir = {target}, target-dir = 'target', incremental = false }}
         profile.dev = {{ debug = false, package.lagline-engine.opt-level = 0, package.zlib-rs.opt-level = 2 }}"
    );
    fs::create_dir(outside.join(".cargo"))?;
    Ok(fs::write(outside.join(".cargo/config.toml"), settings)?)
}

/// Its `cli` folder and its engine's tests as they were, alone in their workspace.
fn check_out_release_1(folder: &Path) -> Result<()> {
    fs::create_dir(folder)?;
    let archive = folder.join("source.tar");
    run(Command::new("git").args(["archive", "--output"]).arg(&archive).args([
        RELEASE_1,
        "Cargo.toml",
        "cli",
        "engine/tests",
    ]))
    .context("this needs a clone with the whole history")?;
    unpack(&archive, folder)?;
    let manifest = fs::read_to_string(folder.join("Cargo.toml"))?
        .replace(r#"["engine", "app", "cli", "xtask"]"#, r#"["cli", "engine"]"#)
        .replace(r#"["engine", "cli"]"#, r#"["cli"]"#)
        .replace(r#"{ path = "engine" }"#, &format!(r#""={VERSION}""#));
    fs::write(folder.join("Cargo.toml"), manifest)?;
    let tests = fs::read_to_string("engine/Cargo.toml")?
        .replace(r#"name = "lagline-engine""#, r#"name = "old-tests""#)
        .replace("readme.workspace = true", "")
        .replace("[dependencies]", "[dependencies]\nlagline-engine.workspace = true");
    fs::write(folder.join("engine/Cargo.toml"), tests)?;
    fs::copy("Cargo.lock", folder.join("Cargo.lock"))?;
    Ok(())
}

fn install_and_size(outside: &Path, package: &str, root: &str) -> Result<()> {
    run(cargo().args(["install", "--locked", "--debug", "--path", package, "--root", root]).current_dir(outside))?;
    fs::write(outside.join("trace.csv"), TRACE)?;
    let sized = Command::new(outside.join(root).join("bin/lagline"))
        .args(["size", "trace.csv", "--rpo", "30s", "--json"])
        .current_dir(outside)
        .output()?;
    ensure!(sized.status.success(), "{}", String::from_utf8_lossy(&sized.stderr));
    let link = &serde_json::from_slice::<Value>(&sized.stdout)?["minimum_link_bytes_per_s"];
    ensure!(link == 7_600_000, "its least link is {link}, and not 7600000");
    eprintln!("{package} sized a trace.");
    Ok(())
}
