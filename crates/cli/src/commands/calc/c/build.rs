//! Calls the C compiler.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

use crate::outcome::reason;
use crate::output;
use crate::report::Report;
use crate::scratch::Scratch;

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum Unbuilt {
    #[error("cannot run the C compiler `{compiler}`: {reason}")]
    #[diagnostic(code("no-c-compiler"), help("install one or name it in CC; --emit-c needs none"))]
    NoCompiler { compiler: String, reason: String },
    #[error("the C compiler `{compiler}` built no program")]
    #[diagnostic(code("c-compiler-failed"))]
    Failed {
        compiler: String,
        #[help]
        said: Option<String>,
    },
}

/// Builds `source` as the program `out`, whole or not at all.
pub fn build(source: &str, out: &Path) -> Result<(), Report> {
    let unwritable = |error: io::Error| output::unwritable(out, &error);
    let target: PathBuf = target(out).map_err(unwritable)?;
    let scratch: Scratch = Scratch::beside(&target).map_err(unwritable)?;
    let file: PathBuf = scratch.join("calc.c");
    let program: PathBuf = file.with_extension(env::consts::EXE_EXTENSION);
    fs::write(&file, source).map_err(unwritable)?;
    compile(&file, &program).map_err(|unbuilt| Report::new(&unbuilt))?;
    fs::rename(&program, &target).map_err(unwritable)
}

fn target(out: &Path) -> io::Result<PathBuf> {
    let target: PathBuf = fs::canonicalize(out).or_else(|_| std::path::absolute(out))?;
    if target.exists() && !target.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    Ok(target)
}

fn compile(file: &Path, program: &Path) -> Result<(), Unbuilt> {
    let (name, options): (OsString, Vec<OsString>) = compiler();
    let compiler: String = name.display().to_string();
    let result: io::Result<Output> =
        Command::new(name).args(options).arg("-o").args([program, file]).output();
    match result {
        Ok(output) if output.status.success() && program.is_file() => Ok(()),
        Ok(output) => {
            let said: String =
                String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).trim().to_owned();
            Err(Unbuilt::Failed { compiler, said: (!said.is_empty()).then_some(said) })
        }
        Err(error) => Err(Unbuilt::NoCompiler { compiler, reason: reason(&error) }),
    }
}

/// `$CC` is a path, or else words such as `ccache gcc -O2`. No shell reads it.
fn compiler() -> (OsString, Vec<OsString>) {
    let value: OsString = env::var_os("CC").unwrap_or_default();
    match value.to_str() {
        Some(words) if !Path::new(words).is_file() => {
            let mut words = words.split_whitespace().map(OsString::from);
            (words.next().unwrap_or_else(|| "cc".into()), words.collect())
        }
        _ => (value, Vec::new()),
    }
}
