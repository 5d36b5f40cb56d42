//! Tells a grammar's notation and habits from one cheap look at its text.

mod clues;
mod names;
mod outline;

pub(super) use names::{Defined, Names, Square};
pub(super) use outline::Outline;

use clues::Clues;

use super::problem::Guess;
use super::text::head::Head;
use super::text::{self, after_blanks, at_line_end, lines, name};
use crate::Notation;

/// How one file is written.
pub(super) struct Style<'a> {
    pub notation: Notation,
    /// Whether the user named the notation.
    pub is_chosen: bool,
    /// What to say if the choice of notation was a close one.
    pub doubt: Option<Guess>,
    pub names: Names,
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
        let clues: Clues = Clues::of(outline, &names);
        let (notation, doubt) = match chosen {
            Some(notation) => (notation, None),
            None => choose(&clues, outline.sign, extension),
        };
        let mut style: Self =
            Self { notation, is_chosen: chosen.is_some(), doubt, names, sign: outline.sign, clues };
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
        if head.is_wrapped && head.is_arrow() && is_deeper {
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

    /// Whether rules end in `;` or `.`.
    pub fn is_terminated(&self) -> bool {
        self.is_ebnf() && 2 * self.clues.terminated > self.clues.rules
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

fn lists_alternatives(clues: &Clues, sign: &str) -> bool {
    matches!(sign, ":" | "::")
        && 2 * clues.hanging > clues.rules
        && 2 * clues.terminated <= clues.rules
        && 8 * clues.outer_bars <= clues.rules
}

/// ANTLR or yacc, if the text has the heading of one.
pub(super) fn tool(text: &str, extension: &str) -> Option<Notation> {
    let is_divider = |(_, line): (usize, &str)| {
        after_blanks(line).strip_prefix("%%").is_some_and(|rest| !rest.starts_with('%'))
    };
    let has_colons = || Outline::of(text).sign == ":";
    if has_antlr_heading(text) {
        Some(Notation::Antlr)
    } else if text.contains("%%")
        && lines(text).any(is_divider)
        && (text.contains("%token") || has_colons())
    {
        Some(Notation::Yacc)
    } else {
        match extension {
            "g4" if has_colons() => Some(Notation::Antlr),
            _ => None,
        }
    }
}

/// Whether a line is `grammar Name;`, perhaps after `lexer` or `parser`.
fn has_antlr_heading(text: &str) -> bool {
    text.match_indices("grammar").any(|(at, word)| {
        let before: &str = text[..at].trim_end_matches(text::is_blank);
        let before: &str =
            before.strip_suffix("lexer").or(before.strip_suffix("parser")).unwrap_or(before);
        let before: &str = before.trim_end_matches(text::is_blank);
        let after: &str = &text[at + word.len()..];
        (before.is_empty() || before.ends_with('\n') || before.ends_with("*/"))
            && text::starts_apart(after)
            && name::letters(after.trim_start())
                .is_ok_and(|(rest, _)| rest.trim_start().starts_with(';'))
    })
}

fn choose(clues: &Clues, sign: &str, extension: &str) -> (Notation, Option<Guess>) {
    if is_abnf(clues, sign, extension) {
        (Notation::Abnf, None)
    } else if is_bnf(clues, sign, extension) {
        let is_mixed: bool = clues.quoted > 0 && clues.angled == 0;
        (Notation::Bnf, is_mixed.then_some(Guess::BnfNotEbnf))
    } else if is_w3c(clues, sign) {
        (Notation::W3c, None)
    } else {
        let is_either: bool = sign == "=" && extension != "ebnf" && against_abnf(clues) == 0;
        (Notation::Ebnf, is_either.then_some(Guess::EbnfNotAbnf))
    }
}

fn against_abnf(clues: &Clues) -> usize {
    let Clues { terminated, single_quoted, braces, postfixes, commas, regexes, .. } = *clues;
    terminated
        + single_quoted
        + braces
        + postfixes
        + commas
        + regexes
        + clues.bars
        + clues.labels
        + clues.classes
        + clues.codes
}

fn is_abnf(clues: &Clues, sign: &str, extension: &str) -> bool {
    let against: usize = against_abnf(clues);
    let is_bare: bool =
        clues.quoted == 0 && clues.infixes + clues.strays > clues.slashes + clues.abnf_marks;
    let has_marks: bool = clues.abnf_marks > against - clues.bars;
    match sign {
        _ if is_bare && extension != "abnf" && clues.abnf_marks <= clues.infixes => false,
        "=" if extension == "abnf" => {
            clues.abnf_marks + clues.slashes + clues.abnf_comments >= against || has_marks
        }
        "=" => has_marks || clues.abnf_marks + clues.slashes + clues.abnf_comments > against,
        ":=" | "::=" => has_marks && clues.quoted > 0 && clues.angled == 0,
        _ => false,
    }
}

fn is_bnf(clues: &Clues, sign: &str, extension: &str) -> bool {
    let bare: usize = clues.strays + clues.infixes;
    let repeats: usize = clues.postfixes + clues.braces;
    let patterns: usize = clues.regexes + clues.classes + clues.codes;
    if lists_alternatives(clues, sign) && clues.quoted < clues.rules {
        return true;
    }
    if clues.quoted == 0 {
        let is_terminated: bool = 2 * clues.terminated > clues.rules && sign == "=";
        let has_operators: bool =
            (clues.postfixes > 0 && clues.undefined_words == 0) || is_terminated;
        let only_exceptions: bool =
            clues.strays == 0 && clues.infixes <= clues.w3c_marks && patterns > 0;
        let is_clean: bool = bare == 0 && (clues.commas == 0 || is_terminated);
        return !(only_exceptions
            || (is_clean && (patterns > 0 || has_operators || extension == "ebnf")));
    }
    if 2 * clues.angled > clues.rules {
        let operators: usize = repeats
            + patterns
            + clues.groups
            + clues.options
            + clues.squares
            + clues.terminated
            + clues.w3c_marks;
        return clues.ellipses > 0
            || bare > repeats + patterns
            || (operators == 0 && extension != "ebnf");
    }
    let terminals: usize = clues.strays + clues.infixes.saturating_sub(clues.w3c_marks);
    extension != "ebnf" && terminals > clues.quoted + patterns + repeats
}

fn is_w3c(clues: &Clues, sign: &str) -> bool {
    let own: usize = clues.classes + clues.codes + clues.w3c_marks + clues.squares;
    let foreign: usize =
        clues.options + clues.braces + clues.regexes + clues.labels + clues.commas + clues.angled;
    sign == "::=" && own > 0 && (foreign == 0 || clues.codes > 4 * foreign)
}
