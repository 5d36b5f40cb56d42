//! What `parse` says about an input with several trees.

use std::io::{self, Write};

use tailfold_core::tree::{Format, Tree};
use tailfold_core::{Grammar, Notation, Parser, TreeKind, Trees};

use super::{Args, shown};
use crate::report::{Report, visible};

/// The longest input that is tested for ambiguity unasked, and how many inputs of one run are.
const LONGEST_INPUT: usize = 1024;
pub const MOST_INPUTS: usize = 256;

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum Note {
    #[error(
        "{input} has several trees, and the grammar does not say which is meant; {flags} prints them all"
    )]
    #[diagnostic(code("several-trees"), severity(Advice))]
    Several { input: String, flags: &'static str },
    #[error("{input} has {count}; --all-trees=N prints up to N")]
    #[diagnostic(code("more-trees"), severity(Advice))]
    More { input: String, count: String },
}

/// Finds the first short input that is ambiguous.
#[derive(Clone)]
pub struct Lookout {
    /// For derivations, and for the kind of tree that is printed.
    parsers: Option<[Parser; 2]>,
}

impl Lookout {
    /// The other notations either say which tree is meant, or are known to overlap harmlessly.
    pub fn new(args: &Args, grammar: &Grammar) -> Self {
        let is_wanted = matches!(grammar.draft().notation(), Notation::Bnf | Notation::Ebnf)
            && args.all_trees.is_none()
            && args.tree() != TreeKind::None
            && args.format().is_some();
        Self {
            parsers: is_wanted
                .then(|| [TreeKind::Derivation, args.tree()].map(|kind| grammar.parser(kind))),
        }
    }

    /// `text` has been accepted.
    pub fn note(&mut self, input: String, text: &str) -> Option<Report> {
        let is_ambiguous = |[derivations, _]: &mut [Parser; 2]| {
            text.len() <= LONGEST_INPUT && derivations.is_ambiguous(text)
        };
        let [_, mut printed] = self.parsers.take_if(is_ambiguous)?;
        let flags = if printed.is_ambiguous(text) {
            "--all-trees"
        } else {
            "--all-trees --tree derivation"
        };
        Some(Report::new(&Note::Several { input, flags }))
    }
}

/// Says how many trees were left out, if any were.
pub fn more(input: String, all: &Trees<'_>) -> Option<Report> {
    let count = match all.more() {
        (_, Some(0)) => return None,
        (1, Some(1)) => "1 more tree".to_owned(),
        (least, Some(most)) if least as u128 == most => format!("{least} more trees"),
        (least, Some(most)) => format!("between {least} and {most} more trees"),
        (0, None) => "too many derivations to look through for more trees".to_owned(),
        (least, None) => format!("at least {least} more trees"),
    };
    Some(Report::new(&Note::More { input, count }))
}

/// Prints several trees of the input with this name, in any format but JSON.
pub fn print(
    input: &str,
    trees: &[Tree<'_>],
    format: Format,
    args: &Args,
    out: &mut dyn Write,
) -> io::Result<()> {
    if format == Format::Svg {
        return print_pictures(trees, args, out);
    }
    for (tree, number) in trees.iter().zip(1..) {
        if !matches!(format, Format::Sexp | Format::Dot) {
            writeln!(out, "==> {}, tree {number} <==", visible(input, &[]))?;
        }
        writeln!(out, "{}", shown::tree(tree.root(), format, args))?;
    }
    Ok(())
}

/// One picture, with each tree below the one before.
fn print_pictures(trees: &[Tree<'_>], args: &Args, out: &mut dyn Write) -> io::Result<()> {
    let pictures: Vec<String> =
        trees.iter().map(|tree| shown::tree(tree.root(), Format::Svg, args).to_string()).collect();
    let size = |picture: &String, side: &str| -> usize {
        let value = picture.split_once(side).and_then(|(_, rest)| rest.split('"').nth(1));
        value.and_then(|value| value.parse().ok()).expect("a picture states its size")
    };
    let width = pictures.iter().map(|picture| size(picture, " width=")).max().unwrap_or(0);
    let height: usize = pictures.iter().map(|picture| size(picture, " height=")).sum();
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\">"
    )?;
    let mut top: usize = 0;
    for picture in &pictures {
        writeln!(out, "<g transform=\"translate(0 {top})\">\n{picture}\n</g>")?;
        top += size(picture, " height=");
    }
    writeln!(out, "</svg>")
}
