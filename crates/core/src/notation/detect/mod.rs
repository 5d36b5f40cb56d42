//! Tells a grammar's notation and habits from one cheap look at its text.

mod choose;
mod clues;
mod count;
mod names;
mod outline;

pub(super) use choose::tool;
pub(super) use names::{Defined, Names, Square};
pub(super) use outline::Outline;

use choose::{choose, lists_alternatives};
use clues::Clues;

use super::problem::Guess;
use super::text::head::Head;
use super::text::{self, at_line_end};
use crate::Notation;

/// How one file is written.
pub(super) struct Style<'a> {
    pub notation: Notation,
    /// Whether the user named the notation.
    pub is_chosen: bool,
    /// What to say if the choice of notation was a close one.
    pub doubt: Option<Guess>,
    pub names: Names,
    /// Whether `%brackets` makes operators of `[ ]` and `{ }` in `bnf`.
    pub has_brackets: bool,
    /// The sign that most rules are defined with.
    pub sign: &'a str,
    clues: Clues,
}

impl<'a> Style<'a> {
    /// `others` are the names that the grammar's other files define.
    pub fn of(
        outline: &Outline<'a>,
        others: &Names,
        chosen: Option<Notation>,
        extension: &str,
    ) -> Self {
        let mut names: Names = outline.names.clone();
        names.borrow(others.iter());
        let clues: Clues = count::clues(outline, &names);
        let (notation, doubt) = match chosen {
            Some(notation) => (notation, None),
            None if outline.has_brackets => (Notation::Bnf, None),
            None => choose(&clues, outline.sign, extension),
        };
        let mut style: Self = Self {
            notation,
            is_chosen: chosen.is_some(),
            doubt,
            names,
            has_brackets: outline.has_brackets,
            sign: outline.sign,
            clues,
        };
        if style.has_line_alternatives() {
            // What looked like a rule within another is an alternative, such as `label : statement`.
            let mut names: Names = Names::default();
            outline
                .sure()
                .filter(|rule| !style.is_alternative(&rule.head, rule.is_deeper))
                .for_each(|rule| names.insert(rule.head.name));
            names.borrow(others.iter());
            style.names = names;
        }
        for rule in outline.rules.iter().filter(|rule| rule.head.sign != outline.sign) {
            if style.starts_rule(&rule.head, rule.is_deeper) {
                style.names.insert(rule.head.name);
            }
        }
        style
    }

    /// A companion file is `ebnf`, but that of an ABNF grammar may be in ABNF too.
    pub fn of_companion(outline: &Outline<'a>, others: &Names, grammar: Notation) -> Self {
        let detected = (grammar == Notation::Abnf).then(|| Self::of(outline, others, None, ""));
        detected
            .filter(|style| style.notation == grammar)
            .unwrap_or_else(|| Self::of(outline, others, Some(Notation::Ebnf), ""))
    }

    /// Whether a line that starts like a rule is one. `is_deeper` says that it is indented under
    /// a rule that has not ended.
    pub fn starts_rule(&self, head: &Head<'_>, is_deeper: bool) -> bool {
        if (is_deeper && head.is_wrapped && head.is_arrow()) || self.is_alternative(head, is_deeper)
        {
            false
        } else if head.is_phrase() {
            head.sign == "=" && self.has_phrases()
        } else if head.sign == self.sign || head.is_unmistakable() {
            true
        } else if at_line_end(head.rest) && head.sign == "=" {
            self.notation != Notation::Bnf
        } else {
            let tally = self.names.tally(text::glimpse(head.rest, 200));
            let may_be_body: bool = self.notation == Notation::Bnf && is_deeper;
            match head.sign {
                "=" | ":=" | "≔" => !may_be_body && !self.names.is_prose(head.rest),
                ":" => {
                    !may_be_body
                        && self.notation != Notation::Abnf
                        && tally.symbols > 0
                        && tally.words == 0
                }
                _ => false,
            }
        }
    }

    /// Whether a line that starts like a rule is one of the C standard's alternatives.
    fn is_alternative(&self, head: &Head<'_>, is_deeper: bool) -> bool {
        self.has_line_alternatives()
            && (is_deeper || (self.is_flush() && (head.is_wrapped || !head.is_hanging())))
    }

    /// Whether each line is an alternative, and has lost its indentation.
    pub fn is_flush(&self) -> bool {
        self.has_line_alternatives() && 2 * self.clues.flush > self.clues.hanging
    }

    pub fn has_numbers(&self) -> bool {
        2 * self.clues.numbered > self.clues.rules
    }

    /// Whether rules end in `;` or `.`.
    pub fn is_terminated(&self) -> bool {
        self.is_ebnf() && self.clues.is_terminated()
    }

    pub fn is_ebnf(&self) -> bool {
        matches!(self.notation, Notation::Ebnf | Notation::W3c)
    }

    /// Whether a name may be several bare words, as in ISO 14977.
    pub fn has_phrases(&self) -> bool {
        self.sign == "=" && self.is_ebnf() && (self.clues.terminated > 0 || self.has_commas())
    }

    /// Whether commas stand between items, as in ISO 14977.
    pub fn has_commas(&self) -> bool {
        self.clues.commas > 0
    }

    pub fn is_iso(&self) -> bool {
        self.has_commas() && self.is_terminated()
    }

    /// Whether its commas are too few to be ISO 14977's, and so may be meant as terminals.
    pub fn has_stray_commas(&self) -> bool {
        self.sign != "=" && !self.is_terminated()
    }

    pub fn has_angled_names(&self) -> bool {
        self.clues.angled > 0
    }

    pub fn has_quotes(&self) -> bool {
        self.clues.quoted > 0
    }

    pub fn has_curly_quotes(&self) -> bool {
        self.clues.curly_quoted > 0
    }

    /// Whether anything in it is surely a class of characters.
    pub fn has_classes(&self) -> bool {
        self.clues.classes + self.clues.codes > 0
    }

    /// Whether a backslash in a literal or a class starts an escape.
    pub fn has_escapes(&self) -> bool {
        self.clues.plain_backslashes == 0
            && match self.notation {
                Notation::Abnf => false,
                Notation::W3c => self.clues.codes == 0 && !self.is_chosen,
                _ => true,
            }
    }

    /// Whether `[ ]`, `{ }` and `...` are operators in `bnf`.
    pub fn has_ellipses(&self) -> bool {
        self.clues.ellipses > 0
    }

    /// Whether each line under a rule's name is an alternative, as in the C standard.
    pub fn has_line_alternatives(&self) -> bool {
        self.notation == Notation::Bnf && lists_alternatives(&self.clues, self.sign)
    }
}
