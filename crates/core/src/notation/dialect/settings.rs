//! The parts of a dialect, and the values that each can have.

use Setting::*;

use crate::Notation;

/// A value of one part. [`PARTS`] says what each means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::notation) enum Setting {
    Bnf,
    Ebnf,
    W3c,
    Abnf,
    Unterminated,
    Terminated,
    Bars,
    Slashes,
    TypesetBars,
    Lines,
    Bullets,
    Words,
    Phrases,
    Letters,
    Indexed,
    Brackets,
    BareBrackets,
    CloseBrackets,
    SqlBrackets,
    RareClasses,
    CommonClasses,
    OnlyClasses,
    Suffixes,
    BareSuffixes,
    Omissions,
    Repeats,
    BareCommas,
    Commas,
    Escapes,
    NoEscapes,
    TerminalQuotes,
    ProseQuotes,
    UsualComments,
    SemicolonComments,
    ActionComments,
}

pub(super) struct Part {
    pub name: &'static str,
    /// Each with its word and its meaning. The first is the usual one in `ebnf`.
    pub values: &'static [(Setting, &'static str, &'static str)],
}

const fn part(
    name: &'static str,
    values: &'static [(Setting, &'static str, &'static str)],
) -> Part {
    Part { name, values }
}

#[rustfmt::skip]
pub(super) const PARTS: [Part; 12] = [
    part("notation", &[
        (Ebnf, "ebnf", "terminals are quoted"),
        (Bnf, "bnf", "terminals need no quotes"),
        (W3c, "w3c", "terminals are quoted, or are classes and codes"),
        (Abnf, "abnf", "a count stands before its item, and letter case does not matter"),
    ]),
    part("terminator", &[
        (Unterminated, "none", "a rule ends where the next one begins"),
        (Terminated, "mark", "a rule ends in `;` or `.`"),
    ]),
    part("alternatives", &[
        (Bars, "bars", "`|` separates alternatives"),
        (Slashes, "slashes", "`/` separates alternatives"),
        (TypesetBars, "typeset", "a typeset bar separates alternatives"),
        (Lines, "lines", "each line is an alternative"),
        (Bullets, "bullets", "each item of a bulleted list is an alternative"),
    ]),
    part("names", &[
        (Words, "words", "a name is one word, or stands in angle brackets"),
        (Phrases, "phrases", "a name may be several words"),
        (Letters, "letters", "each letter is a symbol"),
        (Indexed, "indexed", "a number after a name only tells its uses apart"),
    ]),
    part("brackets", &[
        (Brackets, "operators", "`[ ]` is an option and `{ }` a repetition"),
        (BareBrackets, "terminals", "`[ ]` and `{ }` are terminals"),
        (CloseBrackets, "close", "`[x]` is an option and `{x}` a repetition, but a bracket that stands apart is a terminal"),
        (SqlBrackets, "groups", "`[ ]` is an option and `{ }` a group"),
    ]),
    part("classes", &[
        (RareClasses, "rare", "`[ ]` is a class of characters only if it can be nothing else"),
        (CommonClasses, "common", "`[ ]` is a class of characters unless it holds names or quotes"),
        (OnlyClasses, "always", "`[ ]` is always a class of characters"),
    ]),
    part("suffixes", &[
        (Suffixes, "operators", "`?`, `*` and `+` after an item are operators"),
        (BareSuffixes, "terminals", "`?`, `*` and `+` after an item are no operators"),
    ]),
    part("ellipsis", &[
        (Omissions, "omits", "`...` is no repetition"),
        (Repeats, "repeats", "`...` repeats the item before it"),
    ]),
    part("commas", &[
        (BareCommas, "terminals", "no commas stand between items"),
        (Commas, "separators", "commas stand between items"),
    ]),
    part("escapes", &[
        (Escapes, "yes", "a backslash starts an escape"),
        (NoEscapes, "no", "a backslash stands for itself"),
    ]),
    part("quotes", &[
        (TerminalQuotes, "terminals", "all quotes hold terminals"),
        (ProseQuotes, "prose", "several words in double quotes are prose"),
    ]),
    part("comments", &[
        (UsualComments, "usual", "comments are `/* */`, `(* *)`, `//`, `#` and `--`"),
        (SemicolonComments, "semicolons", "`;` starts a comment"),
        (ActionComments, "actions", "`#name` marks an action, and is passed over"),
    ]),
];

impl Setting {
    pub(super) const NOTATIONS: [Self; 4] = [Bnf, Ebnf, W3c, Abnf];

    /// The notation's own setting, and those in which it differs from `ebnf`.
    pub(super) fn usual_in(notation: Notation) -> &'static [Self] {
        match notation {
            Notation::Bnf => &[Bnf, BareBrackets, BareSuffixes],
            Notation::W3c => &[W3c, CommonClasses],
            Notation::Abnf => &[Abnf, Slashes, BareSuffixes, NoEscapes, SemicolonComments],
            _ => &[Ebnf],
        }
    }

    pub(super) fn notation(self) -> Option<Notation> {
        match self {
            Bnf => Some(Notation::Bnf),
            Ebnf => Some(Notation::Ebnf),
            W3c => Some(Notation::W3c),
            Abnf => Some(Notation::Abnf),
            _ => None,
        }
    }

    pub(super) fn bit(self) -> u64 {
        1 << self as u32
    }

    /// All the settings of its part, as bits.
    pub(super) fn rivals(self) -> u64 {
        let bits = |part: &Part| part.values.iter().map(|row| row.0.bit()).sum();
        PARTS.iter().map(bits).find(|bits: &u64| bits & self.bit() != 0).unwrap_or(0)
    }
}
