//! The whole process on one line of input, beside an empty process.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use super::{figures, heading, row};
use crate::measure::{best, millis};
use crate::options::Options;

/// One run is so short that it takes many to find the best.
const RUNS_A_ROUND: u32 = 20;

pub fn run(options: &Options) -> Result<()> {
    let binary: &Path = options.binary.as_deref().context("give the binary with --binary")?;
    let ready: PathBuf = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../grammars/json.ebnf");
    let json: &str = r#"{"a": [1, true]}"#;
    let mut jobs: Vec<(&str, Command)> = vec![("an empty process", Command::new("true"))];
    for (name, files, line) in [
        ("json", &vec![ready], json),
        ("rfc8259", &options.rfc8259, json),
        ("toml", &options.toml, "a = [1, true]"),
        ("lua", &options.lua, "a = {1, true}"),
    ] {
        if let Some((grammar, companions)) =
            files.split_first().filter(|_| options.wants_workload(name))
        {
            let mut command: Command = Command::new(binary);
            command.arg("parse").arg(grammar).args(["-e", line]);
            command.args(companions.iter().flat_map(|path| [Path::new("--with"), path]));
            jobs.push((name, command));
        }
    }
    for (name, command) in &mut jobs {
        let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
        ensure!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
        command.stdout(Stdio::null()).stderr(Stdio::null());
    }

    let runs: u32 = options.rounds.saturating_mul(RUNS_A_ROUND);
    let times: Vec<Duration> = best(runs, jobs.len(), |job| {
        let start: Instant = Instant::now();
        _ = jobs[job].1.status();
        start.elapsed()
    });
    heading(&["start-up", "ms", "× empty"]);
    for ((name, _), time) in jobs.iter().zip(&times) {
        row(name, figures([millis(*time), time.div_duration_f64(times[0])]));
    }
    Ok(())
}
