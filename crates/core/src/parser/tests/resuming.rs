//! Errors and repairs are the same whether an input is read again from a waypoint or from its start.

use fastrand::Rng;
use pretty_assertions::assert_eq;

use super::{load, seeds};
use crate::passes::Passes;
use crate::{Limits, Loader, Source, TreeKind};

const TOKENS: &str = "
    block = statement* ;
    statement = id '=' e ';' | 'while' e 'do' block 'end' | '{' block '}' ;
    e = e '+' e | id | id '(' e ')' ;
    %left '+'";
const CHARACTERS: &str = r#"
block = *(statement / " " / LF)
statement = id " = " e " ;" / "while " e " do" block "end" / "{" block "}"
e = (id / id " ( " e " )") [" + " e]
id = "x" / "y"
"#;

/// Blocks that are long enough for a closer to lie many waypoints after its opener.
fn program(rng: &mut Rng) -> String {
    let (mut text, mut closers) = (String::new(), Vec::new());
    for count in 0.. {
        let line = match rng.u8(..30) {
            _ if count > 120 && closers.is_empty() => break,
            _ if count > 120 => closers.pop().unwrap(),
            0 => closers.pop().unwrap_or("x = y ;"),
            1 => "while x do",
            2 => "{",
            3..10 => "y = x ( y + x ) ;",
            _ => "x = y + x ;",
        };
        text += &format!("{}{line}\n", " ".repeat(closers.len()));
        closers.extend(
            [("{", "}"), ("while x do", "end")].iter().find(|it| it.0 == line).map(|it| it.1),
        );
    }
    text
}

/// Drops, adds or changes one word, as often as not in the last lines.
fn slip(rng: &mut Rng, text: &mut String) {
    let from = if rng.bool() { text.len() - 30 } else { 0 };
    let starts: Vec<usize> =
        (from..text.len()).filter(|&at| at > 0 && text[..at].ends_with([' ', '\n'])).collect();
    let start = rng.choice(starts).unwrap();
    let end = start + text[start..].find([' ', '\n']).unwrap();
    let (word, drops) = (["", ") ", "} ", "end ", "; ", "= "][rng.usize(..6)], rng.bool());
    text.replace_range(start..if drops { end } else { start }, word);
}

#[test]
fn waypoints_change_no_error_and_no_repair() {
    for (name, grammar) in [("tokens.ebnf", TOKENS), ("characters.abnf", CHARACTERS)] {
        let draft = Loader::new(Source::new(name, grammar)).read().unwrap();
        let [mut resuming, mut plain] = [true, false].map(|waypoints| {
            let passes = Passes { waypoints, reach: 1 << 13, ..Passes::ALL };
            load(&draft, (passes, Limits::default().cache_size)).unwrap().parser(TreeKind::Ast)
        });
        for seed in seeds().step_by(4) {
            let mut rng = Rng::with_seed(seed);
            let mut text = program(&mut rng);
            assert!(resuming.parse(&text).is_ok(), "{name}, seed {seed}");
            (0..rng.u8(1..3)).for_each(|_| slip(&mut rng, &mut text));
            let [found, wanted] = [&mut resuming, &mut plain].map(|parser| {
                let parsed = parser.parse(&text);
                (format!("{:#?}", parsed.errors()), parsed.tree().map(ToString::to_string))
            });
            assert_eq!(found, wanted, "{name}, seed {seed}");
        }
    }
}
