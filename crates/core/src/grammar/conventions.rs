//! What a notation means beyond its rules. A reader states it here, so that nothing after the
//! readers has to ask which notation it was.

/// How the tree of an ambiguous input is chosen. `docs/trees.md` spells each one out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TreeOrder {
    /// Precedence, then whatever reads on, then the earlier alternative.
    #[default]
    Greedy,
    /// ANTLR's: the earlier alternative, and the earlier operator binds tighter.
    TopDown,
    /// bison's: at each conflict precedence, then the shift, then the earlier rule.
    BottomUp,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Conventions {
    pub order: TreeOrder,
    /// Tokens are the rules of a lexer of its own. Each competes whether or not a syntax rule
    /// uses it, may have commands, and is what a literal with its text stands for.
    pub has_lexer_rules: bool,
    /// Tokens are only declared, and left for a companion to define.
    pub declares_tokens: bool,
    /// A word without quotes is a name, which its author may have meant as a keyword.
    pub quotes_keywords: bool,
    /// A field changes no tree, and so may name a terminal that makes no leaf of its own.
    pub has_idle_fields: bool,
    /// A grammar says itself where white space may stand, so it is never meant to skip any.
    pub spells_out_blanks: bool,
    /// The built-in rules are the core rules of RFC 5234.
    #[cfg_attr(not(feature = "workbench"), allow(dead_code))]
    pub has_core_rules: bool,
}
