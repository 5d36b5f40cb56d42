//! What a rewritten or converted grammar may lack. A warning means that its language may differ,
//! and a note that only its trees may.

use crate::Notation;

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
pub enum Loss {
    #[error("tailfold cannot write {0} grammars")]
    #[diagnostic(code("unwritable-notation"), help("choose ebnf, bnf, w3c or abnf"))]
    Notation(Notation),
    #[error("the output leaves {0} undefined, as the grammar does")]
    #[diagnostic(
        code("left-undefined"),
        severity(Advice),
        help("define what is missing in a companion file, and pass that with --with")
    )]
    Undefined(String),
    #[error("a `=>` label could not be carried over, so the AST will differ")]
    #[diagnostic(
        code("lost-label"),
        severity(Advice),
        help(
            "a label stays only on an alternative that stays whole, in ebnf or bnf; for the AST, parse with the original"
        )
    )]
    Label,
    #[error("a field could not be carried over, so trees will lack its name")]
    #[diagnostic(
        code("lost-field"),
        severity(Advice),
        help("only `convert --to ebnf` keeps fields; for the names, parse with the original")
    )]
    Field,
    #[error("%leaf, %hide or %inline could not be carried over, so the AST will differ")]
    #[diagnostic(
        code("lost-shape"),
        severity(Advice),
        help("give the directive again in a companion file")
    )]
    Shape,
    #[error("precedence could not be carried over, so operators may group differently")]
    #[diagnostic(
        code("lost-precedence"),
        severity(Advice),
        help("give each level of operators a rule of its own, or parse with the original")
    )]
    Precedence,
    #[error("%nonassoc could not be carried over, so the output accepts chains of its operators")]
    #[diagnostic(
        code("lost-nonassoc"),
        severity(Warning),
        help("give these operators a rule of their own, such as `test -> sum ('<' sum)?`")
    )]
    NonAssociative,
    #[error("{0} cannot express this exception, so the output also accepts what it leaves out")]
    #[diagnostic(code("lost-exception"), severity(Warning), help("ebnf and w3c have `A - B`"))]
    Exception(Notation),
    #[error("{0} cannot express this lazy repetition, so its token may take more text")]
    #[diagnostic(
        code("lost-laziness"),
        severity(Warning),
        help("ebnf has `*?`; or say what the repeated part may not hold, as in `[^>]*`")
    )]
    Laziness(Notation),
    #[error("abnf cannot express tokens, so the output may accept more")]
    #[diagnostic(
        code("lost-tokens"),
        severity(Warning),
        help(
            "what is skipped is written out, but the longest match does not win and no word is \
             reserved; ebnf, bnf and w3c keep tokens"
        )
    )]
    Tokens,
    #[error(
        "the output cannot express a token that no rule uses, such as {0}, and may accept more"
    )]
    #[diagnostic(
        code("lost-reservation"),
        severity(Warning),
        help(
            "only the tokens that the start rule reaches will compete, and so reserve their text"
        )
    )]
    Reservation(String),
    #[error("the output cannot express lexer modes, `more` or `type`, so its tokens may differ")]
    #[diagnostic(
        code("lost-lexer-command"),
        severity(Warning),
        help("every token now competes everywhere; for exact results, parse with the original")
    )]
    Command,
    #[error("the output cannot express a skip that wins a tie, so the token {0} may take its text")]
    #[diagnostic(
        code("lost-tie"),
        severity(Warning),
        help("make sure that the token cannot match a text that is to be skipped")
    )]
    Tie(String),
    #[error("the output leaves out {0}, so its language may differ")]
    #[diagnostic(
        code("lost-directive"),
        severity(Warning),
        help("say it again in a companion file, or parse with the original")
    )]
    Directive(&'static str),
    #[error("the output cannot express the end of the input here, so its language may differ")]
    #[diagnostic(
        code("lost-eof"),
        severity(Warning),
        help(
            "only an `EOF` that ends the start rule is kept, since tailfold accepts only whole inputs"
        )
    )]
    End,
}
