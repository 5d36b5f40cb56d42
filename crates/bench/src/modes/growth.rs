//! Cases on which a parser may well take more than linear time or memory.

use std::hint::black_box;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use tailfold_core::{Grammar, Parsed, Parser, TreeKind};

use super::{figures, heading, row};
use crate::measure::{interleave, megabytes, millis, peak};
use crate::options::{Options, Published};
use crate::workload::{Language, generate};

struct Case {
    name: &'static str,
    grammar: Origin,
    /// An input of about so many bytes.
    input: fn(usize) -> String,
    is_valid: bool,
}

#[derive(Clone, Copy)]
enum Origin {
    Text(&'static str),
    Ready(Language),
    Rfc8259,
    Toml,
    Lua,
}

const ARITHMETIC: Origin = Origin::Ready(Language::Arithmetic);
const POWERS: Origin = Origin::Text("E -> id ^ E | id");
const SHORT_IF_FIRST: Origin = Origin::Text("S -> if id then S | if id then S else S | id");
const LONG_IF_FIRST: Origin = Origin::Text("S -> if id then S else S | if id then S | id");
const SHARED_PREFIX: Origin = Origin::Text("S -> ( S ) + | ( S ) - | id");
const HIDDEN_PREFIX: Origin = Origin::Text("S -> A + | B - | id\nA -> ( S )\nB -> ( S )");

const CASES: &[Case] = &[
    valid("left-chain", ARITHMETIC, |size| nest(size, "", "a", " - a")),
    valid("right-chain", POWERS, |size| nest(size, "a ^ ", "a", "")),
    valid("nesting", ARITHMETIC, |size| nest(size, "( ", "a", " )")),
    valid("else-short-first", SHORT_IF_FIRST, dangling_else),
    valid("else-long-first", LONG_IF_FIRST, dangling_else),
    valid("shared-prefix", SHARED_PREFIX, |size| nest(size, "( ( ", "a", " ) - ) +")),
    valid("shared-prefix-in-rules", HIDDEN_PREFIX, |size| nest(size, "( ( ", "a", " ) - ) +")),
    invalid("late-error", Origin::Ready(Language::Json), late_error),
    invalid("rfc8259-late-error", Origin::Rfc8259, late_error),
    valid("rfc8259-white-space", Origin::Rfc8259, |size| format!("[[]{}]", " ".repeat(size))),
    valid("toml", Origin::Toml, generate::toml),
    valid("lua-operators", Origin::Lua, |size| nest(size, "", "x = a", " + b * -c ^ d .. e or f")),
    valid("lua-suffixes", Origin::Lua, |size| nest(size, "", "a", ".b(c)[d]") + " = 1"),
];

const fn valid(name: &'static str, grammar: Origin, input: fn(usize) -> String) -> Case {
    Case { name, grammar, input, is_valid: true }
}

const fn invalid(name: &'static str, grammar: Origin, input: fn(usize) -> String) -> Case {
    Case { name, grammar, input, is_valid: false }
}

/// `middle`, with as many of `before` and `after` around it as make `size` bytes.
fn nest(size: usize, before: &str, middle: &str, after: &str) -> String {
    let count: usize = size / (before.len() + after.len());
    [&before.repeat(count), middle, &after.repeat(count)].concat()
}

/// Half as many `else`s as `if`s, so that each could join many.
fn dangling_else(size: usize) -> String {
    nest(size, "if a then if b then ", "c", " else d")
}

fn late_error(size: usize) -> String {
    format!("[{}, nul]", generate::json(size))
}

impl Origin {
    /// `None` for a published grammar that was not given.
    fn load(self, options: &Options) -> Result<Option<Grammar>> {
        let published: Option<Published> = match self {
            Self::Text(text) => return Ok(Some(Grammar::new(text)?)),
            Self::Ready(language) => return Ok(Some(Grammar::new(language.grammar())?)),
            Self::Rfc8259 => Published::read(&options.rfc8259)?,
            Self::Toml => Published::read(&options.toml)?,
            Self::Lua => Published::read(&options.lua)?,
        };
        published.as_ref().map(Published::load).transpose()
    }
}

pub fn run(options: &Options) -> Result<()> {
    let title: String = format!("from {:.2} MB to 10×", megabytes(options.size / 10));
    heading(&[&title, "ms", "ms at 10×", "× time", "peak MB", "MB at 10×", "× memory"]);
    let mut skipped: Vec<&str> = Vec::new();
    for case in CASES.iter().filter(|case| options.wants_workload(case.name)) {
        match case.grammar.load(options).context(case.name)? {
            Some(grammar) => measure(case, &grammar, options).context(case.name)?,
            None => skipped.push(case.name),
        }
    }
    if !skipped.is_empty() {
        println!("\nSkipped without --rfc8259, --toml or --lua: {}.", skipped.join(", "));
    }
    Ok(())
}

/// Each run has a new parser, so that no cache has seen the input before.
fn measure(case: &Case, grammar: &Grammar, options: &Options) -> Result<()> {
    let inputs: [String; 2] = [options.size / 10, options.size].map(case.input);
    for input in &inputs {
        let mut parser: Parser = grammar.parser(TreeKind::Ast);
        let parsed: Parsed<'_> = parser.parse(input);
        match parsed.errors().first() {
            Some(error) => ensure!(!case.is_valid && !error.is_limit(), "{error}"),
            None => ensure!(case.is_valid, "the input was accepted"),
        }
    }
    let parse = |index: usize| _ = black_box(grammar.parser(TreeKind::Ast).parse(&inputs[index]));
    let [small, large]: [f64; 2] = [0, 1].map(|index| megabytes(peak(|| parse(index))));
    let times: Vec<Duration> = interleave(options.rounds, 2, parse);
    let (short, long): (f64, f64) = (millis(times[0]), millis(times[1]));
    row(case.name, figures([short, long, long / short, small, large, large / small]));
    Ok(())
}
