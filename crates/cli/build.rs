//! Asks the linker for a release binary that maps fewer pages, and so starts sooner in less memory.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=layout.ld");
    let is_native: bool = variable("HOST") == variable("TARGET");
    if variable("PROFILE") != "release" || variable("CARGO_CFG_TARGET_OS") != "linux" || !is_native
    {
        return;
    }
    let layout: PathBuf = Path::new(&variable("CARGO_MANIFEST_DIR")).join("layout.ld");
    let wishes: [&str; 5] = [
        &format!("-T{}", layout.display()),
        // The instances of a generic function stand together, and those that are alike become one.
        "-Wl,--sort-section=name",
        "-Wl,--icf=all",
        // The list of addresses to relocate takes 5 KB instead of 400.
        "-Wl,-z,pack-relative-relocs",
        // There is one library less to load.
        "-Wl,--whole-archive,-lgcc_eh,--no-whole-archive",
    ];
    for argument in wishes.into_iter().filter(|it| works(it).unwrap_or(false)) {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}

/// Whether an empty program links with `argument`, and runs. Not every linker or C library has each.
fn works(argument: &str) -> std::io::Result<bool> {
    let program: PathBuf = Path::new(&variable("OUT_DIR")).join("probe");
    let source: PathBuf = program.with_extension("rs");
    std::fs::write(&source, "fn main() {}")?;
    let mut rustc: Command = Command::new(variable("RUSTC"));
    rustc.arg(&source).arg("-o").arg(&program).arg(format!("-Clink-arg={argument}"));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc.args(variable("CARGO_ENCODED_RUSTFLAGS").split('\u{1F}').filter(|it| !it.is_empty()));
    Ok(rustc.output()?.status.success() && Command::new(program).status()?.success())
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}
