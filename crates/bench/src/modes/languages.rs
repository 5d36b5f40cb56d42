//! Real programs under their official grammars, beside tree-sitter. Both build their whole tree.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use tailfold_core::{Grammar, TreeKind};

use super::{figures, heading, row};
use crate::measure::{interleave, megabytes};
use crate::options::{Options, Published, read};

struct Language<'a> {
    /// The extension of its files.
    name: &'static str,
    grammar: &'a [PathBuf],
    peer: tree_sitter::Language,
    /// What one long file starts with, and what tree-sitter calls the parts that only a start may have.
    header: (&'static str, &'static [&'static str]),
}

pub fn run(options: &Options) -> Result<()> {
    let languages = [
        Language {
            name: "go",
            grammar: &options.go,
            peer: tree_sitter_go::LANGUAGE.into(),
            header: ("package p\n", &["package_clause", "import_declaration"]),
        },
        Language {
            name: "py",
            grammar: &options.python,
            peer: tree_sitter_python::LANGUAGE.into(),
            header: ("", &[]),
        },
    ];
    heading(&["files", "count", "MB", "AST", "derivation", "tenfold file"]);
    for language in languages {
        if let Some(published) = Published::read(language.grammar)? {
            race(options, &language, &published.load()?)?;
        }
    }
    Ok(())
}

fn race(options: &Options, language: &Language<'_>, grammar: &Grammar) -> Result<()> {
    let mut peer = tree_sitter::Parser::new();
    peer.set_language(&language.peer)?;
    let mut parsers = [TreeKind::Ast, TreeKind::Derivation].map(|kind| grammar.parser(kind));
    let paths =
        options.files.iter().filter(|it| it.extension().is_some_and(|it| it == language.name));
    let mut inputs: Vec<String> = paths.filter_map(|path| read(path).ok()).collect();
    inputs.retain(|input| {
        let is_valid = peer.parse(input, None).is_some_and(|tree| !tree.root_node().has_error());
        is_valid && parsers[0].parse(input).is_ok()
    });
    ensure!(!inputs.is_empty(), "no .{} file is accepted by both", language.name);

    let times = interleave(options.rounds, 3, |index| {
        for input in &inputs {
            match index {
                0 => drop(peer.parse(input, None)),
                _ => drop(parsers[index - 1].parse(input)),
            }
        }
    });
    let body = joined(&mut peer, &inputs, language.header.1, options.size / 10)?;
    let files = [1, 10].map(|times| language.header.0.to_owned() + &body.repeat(times));
    ensure!(parsers[0].parse(&files[1]).is_ok(), "the joined file is rejected");
    let growth = interleave(options.rounds, 2, |index| drop(parsers[0].parse(&files[index])));
    let cells = figures([
        megabytes(inputs.iter().map(String::len).sum()),
        times[1].div_duration_f64(times[0]),
        times[2].div_duration_f64(times[0]),
        growth[1].div_duration_f64(growth[0]),
    ]);
    row(language.name, [inputs.len().to_string()].into_iter().chain(cells));
    Ok(())
}

/// At least `size` bytes of the inputs, if they have so many, without the parts called `left_out`.
fn joined(
    peer: &mut tree_sitter::Parser,
    inputs: &[String],
    left_out: &[&str],
    size: usize,
) -> Result<String> {
    let mut body = String::new();
    for input in inputs {
        let tree = peer.parse(input, None).context("tree-sitter has no language")?;
        let mut cursor = tree.walk();
        let parts = tree.root_node().children(&mut cursor);
        let last = parts.filter(|part| left_out.contains(&part.kind())).last();
        body += &input[last.map_or(0, |part| part.end_byte())..];
        body.push('\n');
        if body.len() >= size {
            break;
        }
    }
    Ok(body)
}
