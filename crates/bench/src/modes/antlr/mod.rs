//! An ANTLR grammar's derivations, beside the Java parser that ANTLR generates. Both are warm.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use tailfold_core::{Grammar, Loader, Parser, Source, TreeKind};

use super::{figures, heading, row};
use crate::measure::millis;
use crate::options::{Options, read};

pub fn run(options: &Options) -> Result<()> {
    let jar: &Path = options.jar.as_deref().context("give ANTLR's complete jar with --jar")?;
    let start: &str = options.start.as_deref().context("give the start rule with --start")?;
    let main: &PathBuf = options.g4.last().context("give the grammar with --g4")?;
    let inputs: Vec<String> = options.files.iter().map(|path| read(path)).collect::<Result<_>>()?;

    let source: Source = Source::new(main.to_string_lossy(), read(main)?);
    let beside = |name: &str| Some(Source::new(name, read(&main.with_file_name(name)).ok()?));
    let began: Instant = Instant::now();
    let grammar: Grammar = Loader::new(source).start(start).imports(beside).load()?;
    let load: Duration = began.elapsed();
    let mut parser: Parser = grammar.parser(TreeKind::Derivation);

    let folder: tempfile::TempDir = tempfile::tempdir()?;
    let mut java: Child = start_java(options, jar, start, folder.path())?;
    let mut turns = java.stdin.take().context("no pipe to Java")?;
    let mut answers = BufReader::new(java.stdout.take().context("no pipe from Java")?).lines();
    let mut times: [Vec<Duration>; 2] = Default::default();
    for _ in 0..options.rounds {
        writeln!(turns)?;
        times[0].push(Duration::from_nanos(answers.next().context("Java has ended")??.parse()?));
        let began: Instant = Instant::now();
        ensure!(
            inputs.iter().all(|input| parser.parse(input).is_ok()),
            "tailfold rejects an input"
        );
        times[1].push(began.elapsed());
    }
    drop(turns);
    java.wait()?;

    let best = |times: &[Duration]| times.iter().min().copied().unwrap_or_default();
    heading(&[&stem(main), "× ANTLR", "ms", "first ms"]);
    for (name, own) in ["antlr", "engine"].into_iter().zip(&times) {
        row(
            name,
            figures([
                best(own).div_duration_f64(best(&times[0])),
                millis(best(own)),
                millis(own[0]),
            ]),
        );
    }
    println!(
        "\n{} bytes. tailfold loads the grammar in {:.0} ms.",
        inputs.concat().len(),
        millis(load)
    );
    Ok(())
}

fn start_java(options: &Options, jar: &Path, start: &str, folder: &Path) -> Result<Child> {
    let finish = |command: &mut Command| {
        let status = command.status().with_context(|| format!("cannot run {command:?}"))?;
        ensure!(status.success(), "{command:?} has failed");
        Ok(())
    };
    finish(
        Command::new("java")
            .arg("-jar")
            .arg(jar)
            .args(["-no-listener", "-Xexact-output-dir", "-o"])
            .arg(folder)
            .args(&options.g4),
    )?;
    std::fs::write(folder.join("Warm.java"), include_str!("Warm.java"))?;
    let classes = std::env::join_paths([jar, folder])?;
    let [lexer, parser]: [String; 2] = match &options.g4[..] {
        [lexer, .., parser] => [stem(lexer), stem(parser)],
        _ => ["Lexer", "Parser"].map(|part| stem(&options.g4[0]) + part),
    };
    let sources = ["Warm", &lexer, &parser].map(|class| folder.join(format!("{class}.java")));
    finish(Command::new("javac").arg("-cp").arg(&classes).args(sources))?;
    let mut java: Command = Command::new("java");
    java.arg("-cp").arg(&classes).args(["Warm", &lexer, &parser, start]).args(&options.files);
    Ok(java.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?)
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
