//! What can be wrong with an ANTLR grammar, beyond its syntax.

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
pub enum Problem {
    #[error("the lexer grammar {0} was not found")]
    #[diagnostic(code("missing-lexer"), help("put `{0}.g4` in the same directory as this grammar"))]
    MissingLexer(String),
    #[error("the imported grammar {0} was not found")]
    #[diagnostic(
        code("missing-import"),
        help("put `{0}.g4` in the same directory as this grammar")
    )]
    MissingImport(String),
    #[error("there is no mode {0}")]
    #[diagnostic(code("unknown-mode"), help("start the mode's rules with `mode {0};`"))]
    Mode(String),
    #[error("{0} is not a lexer command")]
    #[diagnostic(
        code("unknown-command"),
        help(
            "the commands are skip, more, popMode, type(TOKEN), channel(NAME), mode(NAME) and \
             pushMode(NAME)"
        )
    )]
    Command(String),
    #[error("{0} is not a Unicode property that tailfold knows")]
    #[diagnostic(
        code("unknown-property"),
        help("use a general category, a script or a binary property, or list the ranges")
    )]
    Property(String),
    #[error("the range runs backwards, or an end is not one character")]
    #[diagnostic(code("bad-range"), help("write one character at each end, the lower one first"))]
    Range,
    #[error("`~` needs a set of single {0}")]
    #[diagnostic(code("not-a-set"), help("list single {0}, as in `~('a' | 'b')`"))]
    NotASet(&'static str),
    #[error("the lexer rule uses the parser rule {0}")]
    #[diagnostic(
        code("parser-rule-in-lexer"),
        help("a lexer rule may use only rules whose names start with a capital")
    )]
    ParserRuleInLexer(String),
    #[error("a parser rule cannot hold a set of characters")]
    #[diagnostic(
        code("set-in-parser"),
        help("move the set to a lexer rule, whose name starts with a capital")
    )]
    SetInParser,
    #[error("no lexer rule defines the token {0}, so it never matches")]
    #[diagnostic(
        code("implicit-token"),
        severity(Warning),
        help("define it in the lexer or in a companion file, or declare it in `tokens {{ }}`")
    )]
    ImplicitToken(String),
    #[error("`<assoc=right>` has no effect here")]
    #[diagnostic(
        code("stray-assoc"),
        severity(Warning),
        help("move it to the start of the alternative")
    )]
    StrayAssoc,
    #[error("tailfold ignores this grammar's {0}, so results may differ from ANTLR's")]
    #[diagnostic(
        code("target-code"),
        severity(Warning),
        help("code is never run, and every predicate counts as true")
    )]
    TargetCode(String),
    #[error("this grammar has no parser rule, so any list of its tokens is accepted")]
    #[diagnostic(
        code("lexer-only"),
        severity(Warning),
        help("to parse, name the parser grammar: its lexer is found beside it")
    )]
    LexerOnly,
}
