//! Writes statements as Rust. The layout is left to the formatter.

use super::{Block, Operation, Statement, negated};

/// The room on a line for the parsers of a tuple, before indentation. It keeps them under nom's 21.
const TUPLE_WIDTH: usize = 59;
const INDENT: usize = 4;

/// The statements, and whether they assign to `input`.
pub(in crate::codegen) fn function_body(block: &[Statement]) -> (String, bool) {
    let mut printer: Printer = Printer::default();
    (printer.block(block, true), printer.assigns)
}

#[derive(Default)]
struct Printer {
    /// The loops and labelled blocks around the code at hand, the innermost last.
    frames: Vec<Frame>,
    assigns: bool,
    /// How many levels the code at hand is indented.
    depth: usize,
}

struct Frame {
    id: usize,
    is_loop: bool,
    is_named: bool,
}

impl Printer {
    /// `is_tail`: its value is the function's.
    fn block(&mut self, mut rest: &[Statement], is_tail: bool) -> String {
        let mut code: String = String::new();
        self.depth += 1;
        while let [first, others @ ..] = rest {
            let parsers: Vec<&str> = self.tuple(rest);
            (code, rest) = match (&parsers[..], others) {
                ([], _) => (code + &self.statement(first, is_tail && others.is_empty()), others),
                ([parser], [Statement::Exit(value)]) if is_tail && value == super::DONE => {
                    (code + &run(parser), &[][..])
                }
                ([parser], _) => (code + &self.assign(&run(parser)), others),
                _ => {
                    let tuple: String = format!("({}).parse(input)", parsers.join(", "));
                    (code + &self.assign(&tuple), &rest[parsers.len()..])
                }
            };
        }
        self.depth -= 1;
        code
    }

    /// The parsers with which `block` begins, as far as they fit on one line.
    fn tuple<'b>(&self, block: &'b [Statement]) -> Vec<&'b str> {
        let mut width: usize = self.depth * INDENT;
        let fits = |&(index, parser): &(usize, &str)| {
            width += parser.len() + if index == 0 { 0 } else { ", ".len() };
            index == 0 || width <= TUPLE_WIDTH
        };
        block.iter().map_while(as_parser).enumerate().take_while(fits).map(|it| it.1).collect()
    }

    fn statement(&mut self, statement: &Statement, is_tail: bool) -> String {
        match statement {
            Statement::Do(Operation::Parse(parser)) => self.assign(&run(parser)),
            Statement::Do(Operation::Node(kind)) => format!("mark.node({kind});"),
            Statement::Do(Operation::Other(code)) => format!("{code};"),
            Statement::If(condition, yes, no) => self.branch(condition, yes, no, is_tail),
            Statement::Match(subject, arms) => {
                self.depth += 1;
                let arms = arms.iter().map(|arm| {
                    let (pattern, block): (String, &Block) = guarded(arm, arms);
                    let code: String = self.block(block, is_tail);
                    match block[..] {
                        [Statement::Do(Operation::Parse(_)), Statement::Exit(_)]
                            if !code.contains(';') =>
                        {
                            format!("{pattern} => {code},")
                        }
                        [Statement::Exit(_) | Statement::Break(_) | Statement::Continue(_)] => {
                            format!("{pattern} => {},", code.trim_end_matches(';'))
                        }
                        _ => format!("{pattern} => {{ {code} }}"),
                    }
                });
                let arms: String = arms.collect();
                self.depth -= 1;
                format!("match {subject} {{ {arms} }}")
            }
            Statement::Loop(id, body) => match &body[..] {
                [Statement::If(condition, yes, no)] if no[..] == [Statement::Break(*id)] => {
                    self.framed(*id, &format!("while {condition}"), yes)
                }
                _ => self.framed(*id, "loop", body),
            },
            Statement::Labelled(id, body) => self.framed(*id, "", body),
            Statement::Break(id) => format!("break {};", self.label(*id)),
            Statement::Continue(id) => format!("continue {};", self.label(*id)),
            Statement::Exit(value) if is_tail => value.clone(),
            Statement::Exit(value) => format!("return {value};"),
            Statement::Turn(turn) => {
                let mut inner: Self = Self { depth: self.depth, ..Self::default() };
                let body: String = inner.block(turn, true);
                let input: &str = if inner.assigns { "mut input" } else { "input" };
                format!("let turn = suffix(move |{input}| {{ {body} }});")
            }
        }
    }

    fn branch(&mut self, condition: &str, yes: &Block, no: &Block, is_tail: bool) -> String {
        match (&yes[..], &no[..]) {
            _ if yes == no => {
                format!("_ = {}; {}", condition.trim_start_matches('!'), self.block(yes, is_tail))
            }
            ([], _) => self.branch(&negated(condition), no, yes, is_tail),
            ([Statement::If(inner, a, b)], []) if a.is_empty() != b.is_empty() => {
                let (inner, block) =
                    if b.is_empty() { (inner.clone(), a) } else { (negated(inner), b) };
                self.branch(&format!("{condition} && {inner}"), block, no, is_tail)
            }
            (_, [Statement::If(inner, a, b)]) if a == yes && a != b && !b.is_empty() => {
                self.branch(&format!("{condition} || {inner}"), yes, b, is_tail)
            }
            (_, []) => format!("if {condition} {{ {} }}", self.block(yes, is_tail)),
            (_, [Statement::If(_, a, b)]) if a != b => {
                format!(
                    "if {condition} {{ {} }} else {}",
                    self.block(yes, is_tail),
                    self.block(no, is_tail)
                )
            }
            _ => {
                let [yes, no] = [yes, no].map(|block| self.block(block, is_tail));
                format!("if {condition} {{ {yes} }} else {{ {no} }}")
            }
        }
    }

    fn framed(&mut self, id: usize, head: &str, body: &Block) -> String {
        self.frames.push(Frame { id, is_loop: !head.is_empty(), is_named: false });
        let body: String = self.block(body, false);
        let depth: usize = self.frames.len() - 1;
        let label: String =
            if self.frames[depth].is_named { self.name(depth) + ":" } else { String::new() };
        self.frames.pop();
        format!("{label} {head} {{ {body} }}")
    }

    /// The label that a jump needs to mean this loop or block.
    fn label(&mut self, id: usize) -> String {
        match self.frames.iter().rposition(|frame| frame.id == id) {
            Some(depth) if depth + 1 < self.frames.len() || !self.frames[depth].is_loop => {
                self.frames[depth].is_named = true;
                self.name(depth)
            }
            _ => String::new(),
        }
    }

    fn name(&self, depth: usize) -> String {
        let is_loop: bool = self.frames[depth].is_loop;
        let name: &str = if is_loop { "'turns" } else { "'choice" };
        match self.frames[..depth].iter().filter(|frame| frame.is_loop == is_loop).count() {
            0 => name.to_owned(),
            outer => format!("{name}_{}", outer + 1),
        }
    }

    fn assign(&mut self, result: &str) -> String {
        self.assigns = true;
        format!("(input, _) = {result}?;")
    }
}

/// An arm whose `else` is the same as the last of `arms` gets a guard in place of its `if`.
fn guarded<'b>(
    (pattern, block): &'b (String, Block),
    arms: &[(String, Block)],
) -> (String, &'b Block) {
    let is_last = |other: &Block| arms.last().is_some_and(|(_, last)| last == other);
    let has_guards: bool = arms.iter().any(|(pattern, _)| pattern.starts_with("_ if"));
    match &block[..] {
        [Statement::If(test, yes, no)] if !has_guards && is_last(no) => {
            (format!("{pattern} if {test}"), yes)
        }
        [Statement::If(test, yes, no)] if !has_guards && is_last(yes) => {
            (format!("{pattern} if {}", negated(test)), no)
        }
        _ => (pattern.clone(), block),
    }
}

fn as_parser(statement: &Statement) -> Option<&str> {
    match statement {
        Statement::Do(Operation::Parse(parser)) => Some(parser),
        _ => None,
    }
}

fn run(parser: &str) -> String {
    if parser.ends_with(')') {
        format!("{parser}.parse(input)")
    } else {
        format!("{parser}(input)")
    }
}
