//! The arguments of `parse`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::ArgPredicate;
use tailfold_core::TreeKind;
use tailfold_core::tree::Format;

use super::moves::Direction;
use crate::files::{Encoding, is_stdin};
use crate::grammar::{GrammarArgs, InputLimits, one_of};
use crate::number::positive;
use crate::outcome::Failure;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  tailfold parse grammars/arithmetic.bnf -e '8 - 3 - 2'
  tailfold parse grammars/json.ebnf --format json *.json
  tailfold parse grammars/json.ebnf --select 'member > string' *.json
  tailfold parse rfc3986.abnf --start URI --lines --tree none links.txt")]
pub struct Args {
    #[command(flatten)]
    pub grammar: GrammarArgs,

    /// The files to parse; standard input if there are none, or for -
    #[arg(value_name = "INPUT")]
    pub files: Vec<PathBuf>,

    /// Parse this text in place of files; may be repeated
    #[arg(short = 'e', long = "text", value_name = "TEXT")]
    #[arg(allow_hyphen_values = true, conflicts_with = "files")]
    pub texts: Vec<OsString>,

    /// Take each line as an input of its own
    #[arg(long)]
    pub lines: bool,

    /// Take each byte of an input as it is, for a grammar of octets; reports and trees then show bytes in hex
    #[arg(long, conflicts_with = "encoding")]
    pub bytes: bool,

    /// The tree to build; none only recognises
    #[arg(long, value_parser = one_of(&TREES), default_value = "ast")]
    #[arg(default_value_if("select", ArgPredicate::IsPresent, "derivation"))]
    #[arg(default_value_if("format", "textbook", "derivation"))]
    tree: TreeKind,

    /// How to print it; textbook draws the derivation with its ε, and none builds the tree and prints nothing
    #[arg(long, value_parser = one_of(&FORMATS), default_value = "tree")]
    #[arg(default_value_if("select", ArgPredicate::IsPresent, None))]
    format: Option<Printing>,

    /// Print only the nodes of the derivation that match: A, 'A B' (below), 'A > B' (a child) or A.field; 'A, B' takes both
    #[arg(long, value_name = "PATTERN", conflicts_with = "all_trees")]
    pub select: Option<String>,

    /// Keep a leaf for each skip and each token that the tree leaves out
    #[arg(long)]
    pub trivia: bool,

    /// Print steps in place of the tree: tokens, the productions as they are begun (top-down) or completed (bottom-up), the sentential forms of a derivation (leftmost, rightmost), a parser's stack, input and action (predictive, shift-reduce), or the steps that build the AST
    #[arg(long, value_parser = one_of(&TRACES), conflicts_with = "format")]
    trace: Option<Trace>,

    /// Print every tree of an ambiguous input, the chosen one first: up to N, or 100
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "100", value_parser = positive)]
    pub all_trees: Option<usize>,

    /// Print the repaired tree of a rejected input too, as json always does
    #[arg(long)]
    pub repaired: bool,

    /// Print to this file in place of standard output; its name does not choose the format
    #[arg(short = 'o', long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Print bytes, nodes and time on standard error
    #[arg(long)]
    pub stats: bool,

    /// Stop at this many errors in one input
    #[arg(long, value_name = "N", default_value = "20", help_heading = "Reports")]
    #[arg(value_parser = positive)]
    pub max_errors: usize,

    #[command(flatten)]
    pub limits: InputLimits,
}

/// Under its own name, since clap takes a bare `Option` for a flag that may be left out.
type Printing = Option<Format>;

const TREES: [(&str, TreeKind); 3] =
    [("ast", TreeKind::Ast), ("derivation", TreeKind::Derivation), ("none", TreeKind::None)];

const FORMATS: [(&str, Printing); 9] = [
    ("tree", Some(Format::Tree)),
    ("textbook", Some(Format::Textbook)),
    ("sexp", Some(Format::Sexp)),
    ("dots", Some(Format::Dots)),
    ("json", Some(Format::Json)),
    ("json-flat", Some(Format::FlatJson)),
    ("dot", Some(Format::Dot)),
    ("svg", Some(Format::Svg)),
    ("none", None),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Trace {
    Tokens,
    Steps(Format),
    Moves(Direction),
}

const TRACES: [(&str, Trace); 8] = [
    ("tokens", Trace::Tokens),
    ("bottom-up", Trace::Steps(Format::BottomUp)),
    ("top-down", Trace::Steps(Format::TopDown)),
    ("leftmost", Trace::Steps(Format::Leftmost)),
    ("rightmost", Trace::Steps(Format::Rightmost)),
    ("predictive", Trace::Moves(Direction::Down)),
    ("shift-reduce", Trace::Moves(Direction::Up)),
    ("build", Trace::Steps(Format::Build)),
];

impl Args {
    pub fn check(&self) -> Result<(), Failure> {
        let readers: usize =
            self.grammar.files().chain(&self.files).filter(|path| is_stdin(path)).count();
        if readers + usize::from(self.is_input_implied()) > 1 {
            let help: &str = "give the others as files, or an input with -e";
            return Err(Failure::usage("standard input can be read only once", help));
        }
        if self.format() == Some(Format::Svg)
            && (self.has_several_inputs() || self.select.is_some())
        {
            let help: &str = "give one input, or use --format dot";
            return Err(Failure::usage("an SVG file holds only one tree", help));
        }
        if self.has_steps() && self.tree == TreeKind::None {
            return Err(Failure::usage("a trace needs a tree", "leave out --tree none"));
        }
        if self.select.is_some() && self.tree != TreeKind::Derivation {
            return Err(Failure::usage("--select looks in the derivation", "leave out --tree"));
        }
        if self.all_trees.is_some() && self.tree == TreeKind::None {
            return Err(Failure::usage(
                "--all-trees needs a kind of tree",
                "leave out --tree none",
            ));
        }
        Ok(())
    }

    /// Whether the input is standard input because no other was named.
    pub fn is_input_implied(&self) -> bool {
        self.files.is_empty() && self.texts.is_empty()
    }

    pub fn has_several_inputs(&self) -> bool {
        self.lines || self.files.len() + self.texts.len() > 1
    }

    /// That of the inputs.
    pub fn encoding(&self) -> Option<Encoding> {
        self.bytes.then_some(Encoding::Bytes).or(self.grammar.options.encoding)
    }

    pub fn tree(&self) -> TreeKind {
        match self.trace {
            None | Some(Trace::Tokens | Trace::Steps(Format::Build)) => self.tree,
            Some(_) => TreeKind::Derivation,
        }
    }

    /// `None` if no tree is printed.
    pub fn format(&self) -> Option<Format> {
        match self.trace {
            None => self.format.flatten(),
            Some(Trace::Tokens) => None,
            Some(Trace::Steps(format)) => Some(format),
            Some(Trace::Moves(Direction::Down)) => Some(Format::TopDown),
            Some(Trace::Moves(Direction::Up)) => Some(Format::BottomUp),
        }
    }

    /// That of the parser, if the steps are shown as a table of its moves.
    pub fn moves(&self) -> Option<Direction> {
        let Some(Trace::Moves(direction)) = self.trace else { return None };
        Some(direction)
    }

    pub fn lists_tokens(&self) -> bool {
        self.trace == Some(Trace::Tokens)
    }

    /// Whether the steps that make a tree are printed.
    pub fn has_steps(&self) -> bool {
        self.trace.is_some() && !self.lists_tokens()
    }

    pub fn is_json(&self) -> bool {
        matches!(self.format(), Some(Format::Json | Format::FlatJson))
    }

    /// Whether matches are printed as `input:line:column: text`.
    pub fn lists_matches(&self) -> bool {
        self.format.is_none() && self.trace.is_none()
    }
}
