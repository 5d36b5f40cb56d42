//! The text of a grammar that already fits its notation.

mod directives;
mod expr;
mod layout;
mod names;
pub mod regex;
pub mod terminal;

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use expr::Speller;

use super::expr::nothing;
use super::fit::has_directives;
use super::work::Workpiece;
use crate::grammar::{Alternative, Expr, ExprKind, Model, Origin, Role, Rule, RuleId};
use crate::sort::Sort;
use crate::{Notation, Scan};

/// Names are padded to line their signs up, if none is longer than this.
const MOST_ALIGNED: usize = 16;

pub fn write(work: &Workpiece, notation: Notation) -> String {
    let sign: &str = if matches!(notation, Notation::Bnf | Notation::W3c) { "::=" } else { "=" };
    Writer::new(work, notation, sign).text()
}

/// In `ebnf` as textbooks write it. With no quoted terminal that would be read as `bnf`.
pub fn with_arrows(work: &Workpiece) -> String {
    let has_quotes: bool =
        work.model.rules.iter().flat_map(Rule::exprs).any(|it| it.as_literal().is_some());
    Writer::new(work, Notation::Ebnf, if has_quotes { "->" } else { "=" }).text()
}

struct Writer<'a> {
    model: &'a Model,
    notation: Notation,
    sign: &'a str,
    /// The start rule, the other syntax rules, then the tokens in the order that wins ties.
    rules: Vec<RuleId>,
    speller: Speller,
}

impl<'a> Writer<'a> {
    fn new(work: &'a Workpiece, notation: Notation, sign: &'a str) -> Self {
        let model: &Model = &work.model;
        let first: FxHashMap<RuleId, usize> = work.first_tokens.iter().copied().zip(0..).collect();
        let mut rules: Vec<RuleId> = work.kept();
        rules.sort_on(|id| {
            (*id != model.start, model.is_token(*id), first.get(id).copied().unwrap_or(usize::MAX))
        });
        let names: Vec<String> =
            names::names(model, notation, |id| is_implied(model, id, notation));
        Self { model, notation, sign, rules, speller: Speller { notation, names } }
    }

    fn is_implied(&self, id: RuleId) -> bool {
        is_implied(self.model, id, self.notation)
    }

    fn text(&self) -> String {
        let is_defined = |id: &RuleId| {
            let origin: Origin = self.model[*id].origin;
            !self.is_implied(*id) && !matches!(origin, Origin::Undefined | Origin::External(_))
        };
        let defined: Vec<RuleId> = self.rules.iter().copied().filter(is_defined).collect();
        let (syntax, tokens) = defined.split_at(defined.partition_point(|&id| self.is_syntax(id)));
        let has_heading: bool = self.notation == Notation::W3c && self.model.scan == Scan::Tokens;
        let sections: [Vec<String>; 4] = [
            self.definitions(syntax, 1),
            if has_heading { self.token_heading() } else { Vec::new() },
            self.definitions(tokens, syntax.len() + 1),
            if has_directives(self.notation) { self.directives() } else { Vec::new() },
        ];
        let sections = sections.iter().filter(|lines| !lines.is_empty());
        sections.map(|lines| lines.join("\n") + "\n").collect::<Vec<String>>().join("\n")
    }

    fn is_syntax(&self, id: RuleId) -> bool {
        !self.model.is_token(id) && !self.model.is_token(self.model.start)
    }

    fn definitions(&self, rules: &[RuleId], first_number: usize) -> Vec<String> {
        let name = |id: &RuleId| self.speller.names[id.index()].as_str();
        let widest: Option<usize> = rules.iter().map(|id| name(id).width()).max();
        let width: usize = widest.filter(|&width| width <= MOST_ALIGNED).unwrap_or(0);
        let digits: usize = self.rules.len().to_string().len();
        let mut lines: Vec<String> = Vec::new();
        for (id, number) in rules.iter().zip(first_number..) {
            let rule: &Rule = &self.model[*id];
            if !rule.comments.is_empty() && !lines.is_empty() {
                lines.push(String::new());
            }
            lines.extend(rule.comments.iter().flat_map(|it| it.lines()).map(|it| self.comment(it)));
            // Numbers tell `w3c` from `ebnf`, and so does this comment `abnf`.
            let (number, end): (String, &str) = match (self.notation, self.sign) {
                (Notation::W3c, _) => (format!("{:1$}", format!("[{number}]"), digits + 3), ""),
                (Notation::Abnf, _) if number == 1 => (String::new(), " ; the start rule"),
                (Notation::Ebnf, "=") => (String::new(), " ;"),
                _ => (String::new(), ""),
            };
            let head: String = format!("{number}{:width$} {}", name(id), self.sign);
            let has_labels: bool = rule.alternatives.iter().any(|it| it.label.is_some());
            let body: Vec<Vec<String>> = self.alternatives(rule);
            lines.push(layout::rule(&head, self.speller.bar(), &body, has_labels) + end);
        }
        lines
    }

    fn alternatives(&self, rule: &Rule) -> Vec<Vec<String>> {
        if rule.alternatives.is_empty() {
            return self.speller.alternatives(&nothing(rule.span));
        }
        let spell = |Alternative { body, label, .. }: &Alternative| {
            let mut all: Vec<Vec<String>> = self.speller.alternatives(body);
            if let Some(label) = label {
                let name: String = terminal::quoted(&label.name, self.notation);
                let label: String =
                    format!("=> {name}{}", if label.only_if_several { "?" } else { "" });
                all.iter_mut().for_each(|words| words.push(label.clone()));
            }
            all
        };
        rule.alternatives.iter().flat_map(spell).collect()
    }

    fn comment(&self, line: &str) -> String {
        let line: String = line.replace(crate::tree::is_hidden, " ");
        let comment: String = match self.notation {
            Notation::Abnf => format!("; {line}"),
            Notation::W3c => format!("/* {} */", line.replace("*/", "* /")),
            _ => format!("// {line}"),
        };
        comment.trim_end().to_owned()
    }
}

/// Whether the rule needs no definition: its reader supplies it, or it is a directive's pattern.
fn is_implied(model: &Model, id: RuleId, notation: Notation) -> bool {
    let rule: &Rule = &model[id];
    let is_regex = |body: &Expr| matches!(body.kind, ExprKind::Regex(..));
    let is_pattern: bool = matches!(&rule.alternatives[..], [only] if is_regex(&only.body));
    match rule.origin {
        _ if id == model.start => false,
        Origin::BuiltIn if notation == Notation::Abnf => model.conventions.has_core_rules,
        Origin::BuiltIn => is_pattern,
        Origin::Directive => is_pattern && rule.role == Role::Skip,
        _ => false,
    }
}
