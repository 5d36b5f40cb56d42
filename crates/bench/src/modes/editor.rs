//! The language server, from a change to its diagnostics, beside a plain parse.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use tailfold_core::{Parser, TreeKind};

use super::{figures, heading, row};
use crate::measure::{best, millis};
use crate::options::{Options, Published};

const LINES: usize = 10_000;
const EDITS: usize = 10_000;

struct Session {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Session {
    /// Returns the next message.
    fn exchange(&mut self, members: &str) -> Result<String> {
        let body: String = format!(r#"{{"jsonrpc":"2.0",{members}}}"#);
        let input = self.child.stdin.as_mut().context("no pipe")?;
        input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
        let mut header: String = String::new();
        self.output.read_line(&mut header)?;
        let length: usize = header.trim_start_matches("Content-Length:").trim().parse()?;
        let mut reply: Vec<u8> = vec![0; 2 + length];
        self.output.read_exact(&mut reply)?;
        Ok(String::from_utf8(reply)?)
    }

    /// Types a space at the top, or takes it away. Returns how many errors there are then.
    fn edit(&mut self, count: usize) -> Result<usize> {
        let (end, text) = if count.is_multiple_of(2) { (0, " ") } else { (1, "") };
        let range = format!(
            r#"{{"start":{{"line":0,"character":0}},"end":{{"line":0,"character":{end}}}}}"#
        );
        let reply: String = self.exchange(&format!(
            r#""method":"textDocument/didChange","params":{{"textDocument":{{"uri":"file:///a","version":{count}}},"contentChanges":[{{"range":{range},"text":"{text}"}}]}}"#
        ))?;
        Ok(reply.matches(r#""severity""#).count())
    }

    /// In KiB, where the system says.
    fn resident(&self) -> Option<f64> {
        let status: String =
            std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).ok()?;
        status.split("VmRSS:").nth(1)?.split_whitespace().next()?.parse().ok()
    }
}

pub fn run(options: &Options) -> Result<()> {
    let binary: &Path = options.binary.as_deref().context("give the binary with --binary")?;
    let blocks = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("../../grammars/blocks.ebnf")];
    heading(&["editor", "ms", "× parse", "× mended", "memory after"]);
    for (name, files, [head, item, tail]) in [
        (
            "blocks",
            &blocks,
            [
                "begin\n",
                "  while a < b do begin\n    a := (a + 1) * b;\n    print a;\n  end\n",
                "end\n",
            ],
        ),
        (
            "lua",
            &options.lua,
            ["", "function m.f(a, b)\n  local c = (a + 1) * b\n  return g(c, 'x')\nend\n", ""],
        ),
    ] {
        let Some(published) = Published::read(files)? else { continue };
        let half: String = item.repeat(LINES / 8);
        let [valid, broken] = [item, &item.replacen(") *", " *", 1)]
            .map(|it| [head, &half, it, &half, tail].concat());
        let mut session: Session = start(binary, files, &broken)?;
        let mut parser: Parser = published.load()?.parser(TreeKind::Ast);
        ensure!(parser.parse(&valid).is_ok() && session.edit(0)? == 1, "{name}: not one mistake");
        let mut count: usize = 0;
        let times: Vec<Duration> = best(options.rounds, 3, |job| {
            let start: Instant = Instant::now();
            count += usize::from(job == 0);
            match job {
                0 => _ = session.edit(count),
                _ => _ = parser.parse(if job == 1 { &broken } else { &valid }),
            }
            start.elapsed()
        });
        let before: Option<f64> = session.resident();
        for count in count + 1..=count + EDITS {
            ensure!(session.edit(count)? == 1, "{name}: not one mistake");
        }
        let growth: f64 =
            session.resident().zip(before).map_or(f64::NAN, |(after, before)| after / before);
        let ratio = |other: usize| times[0].div_duration_f64(times[other]);
        row(name, figures([millis(times[0]), ratio(1), ratio(2), growth]));
        session.child.kill()?;
    }
    Ok(())
}

fn start(binary: &Path, files: &[PathBuf], text: &str) -> Result<Session> {
    let mut command: Command = Command::new(binary);
    command
        .arg("lsp")
        .arg(&files[0])
        .args(files[1..].iter().flat_map(|it| [Path::new("--with"), it]));
    let mut child: Child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let output = BufReader::new(child.stdout.take().context("no pipe")?);
    let mut session: Session = Session { child, output };
    session.exchange(r#""id":1,"method":"initialize","params":{}"#)?;
    let text: String = text.replace('\n', "\\n");
    session.exchange(&format!(
        r#""method":"textDocument/didOpen","params":{{"textDocument":{{"uri":"file:///a","languageId":"","version":0,"text":"{text}"}}}}"#
    ))?;
    Ok(session)
}
