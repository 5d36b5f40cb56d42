//! Expressions in each notation, with no more brackets than they need.

use super::{names, regex, terminal};
use crate::Notation;
use crate::grammar::{Expr, ExprKind, Repeat};
use crate::tree::is_hidden;

/// An option in a group stays on one line if it has no more bytes than this.
const MOST_UNBROKEN: usize = 40;

pub struct Speller {
    pub notation: Notation,
    /// Indexed by rule.
    pub names: Vec<String>,
}

impl Speller {
    pub fn bar(&self) -> &'static str {
        if self.notation == Notation::Abnf { "/" } else { "|" }
    }

    /// The alternatives of `expr`, each as the items between which a line may break.
    pub fn alternatives(&self, expr: &Expr) -> Vec<Vec<String>> {
        match &expr.kind {
            _ if expr.field.is_some() => vec![self.item(expr)],
            ExprKind::Choice(options) => {
                options.iter().flat_map(|it| self.alternatives(it)).collect()
            }
            ExprKind::Class(set) => {
                terminal::class(set, self.notation).into_iter().map(|it| vec![it]).collect()
            }
            ExprKind::Sequence(items) if !items.is_empty() => {
                vec![items.iter().flat_map(|item| self.item(item)).collect()]
            }
            ExprKind::Except(kept, removed) => {
                vec![[self.item(kept), vec!["-".to_owned()], self.item(removed)].concat()]
            }
            _ => vec![self.item(expr)],
        }
    }

    /// Something that can stand in a sequence.
    pub fn item(&self, expr: &Expr) -> Vec<String> {
        if let Some(field) = &expr.field {
            let name: String = names::legal(&field.name, self.notation) + ":";
            return around(self.item(&Expr { field: None, ..expr.clone() }), &name, "");
        }
        let word: String = match (&expr.kind, self.notation) {
            (ExprKind::Repeat(item, repeat), _) => return self.repetition(item, *repeat),
            (ExprKind::Rule(rule), _) => self.names[rule.index()].clone(),
            (ExprKind::Literal(literal), _) => terminal::literal(literal, self.notation),
            (ExprKind::Regex(source, _), _) => format!("/{}/", regex::visible(source)),
            (ExprKind::Prose(text), Notation::Abnf) => {
                format!("<{}>", text.replace(['<', '>'], "").replace(is_hidden, " "))
            }
            // Without the brackets, its `?` would make an option of the item before it.
            (ExprKind::Prose(text), _) => {
                format!("(? {} ?)", text.replace(['?', ';'], ",").replace(is_hidden, " "))
            }
            (ExprKind::Sequence(items), _) if !items.is_empty() => {
                return self.group(expr, "(", ")");
            }
            (ExprKind::Choice(_) | ExprKind::Except(..), _) => return self.group(expr, "(", ")"),
            (ExprKind::Class(set), _) => {
                match <[String; 1]>::try_from(terminal::class(set, self.notation)) {
                    Ok([only]) => only,
                    Err(_) => return self.group(expr, "(", ")"),
                }
            }
            (_, Notation::Ebnf) => "ε".to_owned(),
            (_, Notation::W3c) => "''".to_owned(),
            _ => "\"\"".to_owned(),
        };
        vec![word]
    }

    fn group(&self, expr: &Expr, open: &str, close: &str) -> Vec<String> {
        let bar: String = format!("{} ", self.bar());
        let mut words: Vec<String> = Vec::new();
        for option in self.alternatives(expr) {
            let option: Vec<String> = around(option, if words.is_empty() { "" } else { &bar }, "");
            match option.join(" ") {
                whole if whole.len() <= MOST_UNBROKEN => words.push(whole),
                _ => words.extend(option),
            }
        }
        around(words, open, close)
    }

    fn repetition(&self, item: &Expr, repeat: Repeat) -> Vec<String> {
        if self.notation == Notation::Abnf && (repeat.min, repeat.max) == (0, Some(1)) {
            return self.group(item, "[ ", " ]");
        }
        let words: Vec<String> = match item.kind {
            ExprKind::Repeat(..) => self.group(item, "(", ")"),
            _ => self.item(item),
        };
        if self.notation != Notation::Abnf {
            return around(words, "", &repeat.to_string());
        }
        let number = |number: Option<u32>| number.map(|it| it.to_string()).unwrap_or_default();
        let count: String = match repeat.max {
            Some(max) if max == repeat.min => max.to_string(),
            max => format!("{}*{}", number(Some(repeat.min).filter(|&min| min > 0)), number(max)),
        };
        around(words, &count, "")
    }
}

fn around(mut words: Vec<String>, before: &str, after: &str) -> Vec<String> {
    if let Some(first) = words.first_mut() {
        first.insert_str(0, before);
    }
    if let Some(last) = words.last_mut() {
        last.push_str(after);
    }
    words
}
