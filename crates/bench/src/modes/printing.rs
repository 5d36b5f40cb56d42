//! Printing a tree, beside parsing it.

use std::hint::black_box;
use std::io::{self, Write};
use std::time::Duration;

use anyhow::Result;
use tailfold_core::tree::{Format, Tree};
use tailfold_core::{Grammar, Parser, TreeKind};

use super::{figures, heading, row};
use crate::measure::{interleave, megabytes, millis, peak};
use crate::options::Options;
use crate::workload::Workload;

/// Throws text away. `io::sink` would not even have it formatted.
struct Discard;

impl Write for Discard {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(black_box(bytes).len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn run(options: &Options) -> Result<()> {
    heading(&["printing", "parse ms", "sexp × parse", "json × parse", "peak MB"]);
    for workload in Workload::all(options)? {
        let grammar: Grammar = Grammar::new(workload.language.grammar())?;
        let mut parser: Parser = grammar.parser(TreeKind::Ast);
        let tree: Tree<'_> = grammar.parse(&workload.text)?;
        let print = |format: Format| _ = write!(Discard, "{}", tree.root().display(format));
        let times: Vec<Duration> = interleave(options.rounds, 3, |job| match job {
            0 => _ = black_box(parser.parse(&workload.text)),
            1 => print(Format::Sexp),
            _ => print(Format::Json),
        });
        let held: usize = peak(|| [Format::Sexp, Format::Json].into_iter().for_each(print));
        let [sexp, json]: [f64; 2] = [1, 2].map(|job| times[job].div_duration_f64(times[0]));
        row(&workload.name, figures([millis(times[0]), sexp, json, megabytes(held)]));
    }
    Ok(())
}
