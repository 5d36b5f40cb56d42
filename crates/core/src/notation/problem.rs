//! What can be wrong with a grammar's text, and the guesses made in reading it.

use super::dialect::Setting;
use crate::{Diagnostic, Span};

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
pub(super) enum Problem {
    #[error("expected {expected}, found {found}")]
    #[diagnostic(code("grammar-syntax"))]
    Syntax { expected: String, found: String },
    #[error("this {0} is never closed")]
    #[diagnostic(code("unclosed"))]
    Unclosed(&'static str),
    #[error("the text is not valid UTF-8")]
    #[diagnostic(
        code("encoding"),
        help("if it is in a legacy code page, name that, as in --encoding windows-1252")
    )]
    StrayByte,
    #[error("the grammar has no rules")]
    #[diagnostic(
        code("no-rules"),
        help("a rule is a name, a defining sign and a body, as in `sum ::= sum '+' id | id`")
    )]
    NoRules,
    #[error("this is a grammar for {0}, whose notation tailfold does not read")]
    #[diagnostic(code("other-notation"))]
    Foreign(&'static str),
    #[error("the page defines {0} in two ways, and only one is read")]
    #[diagnostic(
        code("two-readings"),
        severity(Warning),
        help("for the other, or for both, define the rule in a companion file")
    )]
    Restated(String),
    #[error("the rule {0} is defined twice")]
    #[diagnostic(code("duplicate-rule"))]
    Duplicate(String),
    #[error("{0}")]
    #[diagnostic(code("bad-range"))]
    Range(&'static str),
    #[error("the regex is not valid: {0}")]
    #[diagnostic(code("bad-regex"))]
    Regex(String),
    #[error("there is no directive {0}")]
    #[diagnostic(code("unknown-directive"))]
    UnknownDirective(String),
    #[error("{0}")]
    #[diagnostic(code("bad-directive"))]
    Directive(&'static str),
    #[error("no predicate holds this code, so naming it here does nothing")]
    #[diagnostic(
        code("idle-directive"),
        severity(Warning),
        help("quote a part of what stands between its braces")
    )]
    UnknownPredicate,
    #[error("{0} is spelled from single characters, and white space may stand between them")]
    #[diagnostic(
        code("spelled-token"),
        severity(Warning),
        help("if it is one word, add `%token {0}` here or in a companion file")
    )]
    Spelled(String),
    #[error("the grammar has no rule {0}")]
    #[diagnostic(code("unknown-rule"))]
    UnknownRule(String),
    #[error("the grammar has no literal {0}, so naming it here does nothing")]
    #[diagnostic(code("unknown-literal"), severity(Warning))]
    UnknownLiteral(String),
    #[error("the alternatives of {0} are given in more than one place")]
    #[diagnostic(
        code("scattered-rule"),
        severity(Warning),
        help("all of them count; keep them together, or rename one if two rules were meant")
    )]
    Scattered(String),
    #[error("this replaces the rule {0}, which an earlier file defines in another way")]
    #[diagnostic(code("replaced-rule"), severity(Warning))]
    Replaced(String),
    #[error("this looks like grammar, but is part of no rule, so it was passed over")]
    #[diagnostic(code("unread-rule"), severity(Warning))]
    Unread,
    #[error("passed over as prose: {0}")]
    #[diagnostic(
        code("skipped-prose"),
        severity(Warning),
        help(
            "if any of it belongs to a rule, indent it under that rule; a comment is not reported"
        )
    )]
    Prose(String),
    #[error("passed over {0}")]
    #[diagnostic(code("skipped-layout"), severity(Advice))]
    Layout(String),
}

impl Problem {
    pub fn at(self, span: Span) -> Diagnostic {
        Diagnostic::new(self, span)
    }
}

/// The reading taken of a text that has two. Its help names the way to get the other.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error, miette::Diagnostic,
)]
#[diagnostic(code("two-readings"), severity(Warning))]
pub(super) enum Guess {
    #[error("read as ebnf, where letter case matters, though the text is valid abnf too")]
    #[diagnostic(help("choose with --notation, or end the file's name in .ebnf or .abnf"))]
    EbnfNotAbnf,
    #[error(
        "this companion file is read as ebnf, so letter case matters here, unlike in its grammar"
    )]
    #[diagnostic(help(
        "if that is right, use single quotes; if not, write %i\"text\", or end the file's name in .abnf"
    ))]
    CompanionNotAbnf,
    #[error("read as bnf, so bare punctuation is a terminal and a word with no rule is a keyword")]
    #[diagnostic(help("for operators such as `( )`, `*` and `+`, pass --notation ebnf"))]
    BnfNotEbnf,
    #[error("this line is read as part of the rule above it")]
    #[diagnostic(help(
        "indent it if that is right; a new rule needs a defining sign after its name"
    ))]
    Continuation,
    #[error("this is read as terminals, though it looks like an option or a repetition")]
    #[diagnostic(help(
        "for operators, add the line `%dialect suffixes operators` here or in a companion file"
    ))]
    TerminalsNotOperator,
    #[error("the brackets are read as terminals, though they look like an option or a repetition")]
    #[diagnostic(help(
        "for operators, add the line `%brackets` here or in a companion file, or quote the terminals and pass --notation ebnf"
    ))]
    TerminalsNotBrackets,
    #[error("this is read as terminals, though it looks like an action")]
    #[diagnostic(help("tailfold runs no actions; remove it, or put it in a comment"))]
    TerminalsNotAction,
    #[error("this is read as a terminal, though it may stand for the empty alternative")]
    #[diagnostic(help(
        "for the empty alternative, write ε or epsilon; for a terminal, put it in quotes"
    ))]
    TerminalNotEmpty,
    #[error("no rule has this name, so it is read as a keyword")]
    #[diagnostic(help(
        "for a rule, define it or check its spelling; for a keyword, put it in quotes"
    ))]
    KeywordNotName,
    #[error("the number is read as an index, so this is a use of the rule before it")]
    #[diagnostic(help("if that is right, leave the number out; for a terminal, put it in quotes"))]
    Index,
    #[error("this mark is read as `|`, so no alternative comes before another")]
    #[diagnostic(help("if that is right, write `|`; for a terminal, put it in quotes"))]
    Separator,
    #[error("this typeset mark is read as the keyboard's `-` or `*`")]
    #[diagnostic(help("for the typeset mark itself, put it in quotes"))]
    Typeset,
    #[error("this is read as a range of characters")]
    #[diagnostic(help("for terminals, put each in quotes"))]
    Range,
    #[error("this is read as a probability, and passed over")]
    #[diagnostic(help("for terminals, put each in quotes"))]
    Weight,
    #[error("this is read as an operator, though it looks like a terminal")]
    #[diagnostic(help("for a terminal, put it in quotes, or pass --notation bnf"))]
    OperatorNotTerminal,
    #[error("this is read as the name of a field, though a rule has that name")]
    #[diagnostic(help("for a terminal, write ':'; for a field, choose another name"))]
    FieldNotTerminal,
    #[error("no rule has this name, so it is read as one rule less another")]
    #[diagnostic(help("if that is right, put spaces around the `-`; if not, define the name"))]
    Exception,
    #[error("this is read as the first character less the second, not as a range")]
    #[diagnostic(help("write a range as 'a'..'z'"))]
    ExceptionNotRange,
    #[error("the square brackets are read as a class of characters")]
    #[diagnostic(help("for an option write `( ... )?`; for terminals put the brackets in quotes"))]
    Class,
    #[error("this word is read as a keyword, though it is spelled with names of rules")]
    #[diagnostic(help("for a row of symbols, put spaces between them; for a keyword, quote it"))]
    KeywordNotSymbols,
    #[error("this word is read as one keyword, not as a terminal for each letter")]
    #[diagnostic(help(
        "for a keyword, quote it; for letters, put spaces between them or add `%dialect names letters`"
    ))]
    KeywordNotLetters,
    #[error("each letter of this word is read as a symbol of its own")]
    #[diagnostic(help("for a keyword, put it in quotes"))]
    SymbolsNotKeyword,
    #[error("this word is read as a keyword, though a rule has its name")]
    #[diagnostic(help("for the rule, write both angle brackets; for a keyword, quote it"))]
    KeywordNotRule,
    #[error("this is read as the empty alternative")]
    #[diagnostic(help("if that is right, write ε; for a terminal, put it in quotes"))]
    Empty,
    #[error("the rule is read as having an empty alternative before this bar")]
    #[diagnostic(help("if that is right, write ε; if not, remove the bar"))]
    LeadingBar,
    #[error("this bar is read as a terminal")]
    #[diagnostic(help("if that is right, write '|'; for an empty alternative, write ε"))]
    Bar,
    #[error("this arrow is read as the start of another alternative")]
    #[diagnostic(help("for a terminal, put it in quotes"))]
    Arrow,
    #[error("this is read as a label for the tree, though a rule has that name")]
    #[diagnostic(help("for a terminal, write '=>'; for a label, put the name in quotes"))]
    Label,
    #[error("this is read as a terminal, since no lone label follows it")]
    #[diagnostic(help(
        "if that is right, write '=>'; a label is one word that ends its alternative"
    ))]
    TerminalNotLabel,
    #[error("every rule ends in this mark, so it is read as the end of a rule")]
    #[diagnostic(help("for a terminal, put it in quotes"))]
    Terminator,
    #[error("each line under a rule's name is read as one alternative")]
    #[diagnostic(help(
        "if an alternative runs over several lines, add `%dialect alternatives bars` in a companion file"
    ))]
    LineAlternatives,
    #[error("this is read as literal text, not as a use of a token or a rule")]
    #[diagnostic(help(
        "for a token, define it, as in `<name> = /regex/`; for a rule, take it out of the quotes"
    ))]
    LiteralNotName,
    #[error("the backslash is read as the start of an escape, as in a program")]
    #[diagnostic(help(
        "to leave no doubt, write #xA for a line feed, #x9 for a tab and #x5C for a backslash"
    ))]
    Escape,
    #[error("the backslash is read as itself, as it is elsewhere in this grammar")]
    #[diagnostic(help("write #xA for a line feed, #xD for a carriage return and #x9 for a tab"))]
    Backslash,
    #[error("the no-break space in this literal is read as a plain space")]
    #[diagnostic(help("for a no-break space, write its code: #xA0, or %xA0 in abnf"))]
    NoBreakSpace,
    #[error("this is read as a character code in hexadecimal, though its `x` is missing")]
    #[diagnostic(help("write a code as #x00C0, or as %xC0 in abnf"))]
    CodeWithoutX,
    #[error("`=/` adds to a rule that is not defined before it, so it is read as `=`")]
    #[diagnostic(help("paste the rule's first definition above it"))]
    AdditionToNothing,
    #[error("this regex makes the whole grammar read tokens, and skip white space between them")]
    #[diagnostic(help("to keep reading characters, pass --scan chars"))]
    TokenMode,
    #[error("the square brackets are read as an option, not as a class of characters")]
    #[diagnostic(help(
        "if that is right, put the terminal in quotes; if not, add `%dialect classes common`"
    ))]
    OptionNotClass,
    #[error("the dots are read as one or more of the item before them")]
    #[diagnostic(help("for a terminal, put them in quotes, or add `%dialect ellipsis omits`"))]
    Ellipsis,
    #[error("this is read as the name of an action, and passed over")]
    #[diagnostic(help("for terminals, add `%dialect comments usual` here or in a companion file"))]
    Action,
    #[error("this is read as a row of keywords, though it looks like a description")]
    #[diagnostic(help("if it is one, define the rule in a companion file"))]
    KeywordsNotProse,
    #[error(
        "after `\\x`, four digits are one code if they start with 00, and otherwise only two are"
    )]
    #[diagnostic(help("to leave no doubt, write the code as \\u{{9}}"))]
    LongCode,
    #[error("this is read as a terminal, though it has no quotes")]
    #[diagnostic(help("if that is right, put it in quotes"))]
    Unquoted,
    #[error("this is read as the end of the input")]
    #[diagnostic(help("for a terminal, put it in quotes"))]
    EndOfInput,
    #[error("abnf has no single quotes, so this is read as a string whose case matters")]
    #[diagnostic(help("write \"text\" for any case, and %s\"text\" for this one"))]
    SingleQuotes,
    #[error("this is read as any one character that the item after it does not match")]
    #[diagnostic(help(
        "if that is right, write a class such as [^a-z]; for a terminal, put it in quotes"
    ))]
    Complement,
    #[error("the dot is read as any character but a line feed, as in a regex")]
    #[diagnostic(help("if that is right, write [^#xA]; for a terminal, put it in quotes"))]
    AnyCharacter,
    #[error("this restriction is passed over, so the rule accepts more than it says")]
    #[diagnostic(help("to be exact, define the rule in a companion file"))]
    Restriction,
}

impl Guess {
    /// A setting of the part of the dialect that settles it.
    pub fn part(self) -> Option<Setting> {
        Some(match self {
            Self::TerminalsNotOperator => Setting::Suffixes,
            Self::TerminalsNotBrackets => Setting::Brackets,
            Self::Separator | Self::LineAlternatives => Setting::Bars,
            Self::Index | Self::SymbolsNotKeyword => Setting::Words,
            Self::KeywordNotSymbols | Self::KeywordNotLetters => Setting::Words,
            Self::Class | Self::OptionNotClass => Setting::RareClasses,
            Self::Terminator => Setting::Terminated,
            Self::Escape | Self::Backslash => Setting::Escapes,
            Self::Ellipsis => Setting::Repeats,
            Self::Action => Setting::ActionComments,
            _ => return None,
        })
    }
}
