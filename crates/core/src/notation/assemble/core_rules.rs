//! The rules that every ABNF grammar may use.

use crate::Span;
use crate::grammar::{CharSet, Expr, ExprKind, Repeat};

pub const CORE_RULES: [&str; 16] = [
    "ALPHA", "BIT", "CHAR", "CR", "CRLF", "CTL", "DIGIT", "DQUOTE", "HEXDIG", "HTAB", "LF", "LWSP",
    "OCTET", "SP", "VCHAR", "WSP",
];

pub fn is_core_rule(name: &str) -> bool {
    CORE_RULES.iter().any(|core| core.eq_ignore_ascii_case(name))
}

/// The usual spelling and the alternatives of the core rule `name`, all placed at `span`.
/// `rule` gives a use of another rule.
pub fn core_rule(
    name: &str,
    span: Span,
    mut rule: impl FnMut(&str) -> Expr,
) -> Option<(&'static str, Vec<Expr>)> {
    let name: &str = CORE_RULES.into_iter().find(|core| core.eq_ignore_ascii_case(name))?;
    let range = |low: char, high: char| {
        Expr::new(ExprKind::Class(CharSet::from_ranges([(low, high)])), span)
    };
    let text = |text: &str| Expr::literal(text, text.contains(char::is_alphabetic), span);
    let alternatives: Vec<Expr> = match name {
        "ALPHA" => vec![range('A', 'Z'), range('a', 'z')],
        "BIT" => vec![text("0"), text("1")],
        "CHAR" => vec![range('\u{1}', '\u{7F}')],
        "CR" => vec![text("\r")],
        "CRLF" => vec![Expr::sequence([rule("CR"), rule("LF")], span)],
        "CTL" => vec![range('\0', '\u{1F}'), text("\u{7F}")],
        "DIGIT" => vec![range('0', '9')],
        "DQUOTE" => vec![text("\"")],
        "HEXDIG" => {
            [rule("DIGIT")].into_iter().chain(["A", "B", "C", "D", "E", "F"].map(text)).collect()
        }
        "HTAB" => vec![text("\t")],
        "LF" => vec![text("\n")],
        "LWSP" => {
            let fold: Expr = Expr::sequence([rule("CRLF"), rule("WSP")], span);
            vec![Expr::choice(vec![rule("WSP"), fold], span).repeat(Repeat::STAR, span)]
        }
        "OCTET" => vec![range('\0', '\u{FF}')],
        "SP" => vec![text(" ")],
        "VCHAR" => vec![range('!', '~')],
        _ => vec![rule("SP"), rule("HTAB")],
    };
    Some((name, alternatives))
}
