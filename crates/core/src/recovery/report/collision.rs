//! Explains that the token which the parser wanted lost to another, and names the way out.

use super::Reporter;
use crate::cfg::{Terminal, TerminalId};
use crate::grammar::{Origin, Rule, RuleId, quote};
use crate::lexer::{Token, TokenEffect};
use crate::recovery::repair::{Collision, Winner};
use crate::recovery::words;
use crate::{Diagnostic, Fix, Span};

impl Reporter<'_, '_, '_> {
    pub(super) fn collision(&mut self, mut report: Diagnostic, collision: Collision) -> Diagnostic {
        let Collision { winner, won, wanted, end, was_possible } = collision;
        let (cfg, name) = (&self.plan.cfg, self.own_name(wanted));
        let text: String = self.quoted(Token::new(wanted, won.start, won.end));
        let insertion =
            |text: &str| Some(Fix { span: Span::new(end, end), replacement: text.to_owned() });
        let skips_spaces =
            self.window.scanner().and_then(|it| it.effect_of(" ")) == Some(TokenEffect::Skip);
        let (taken, help, fix): (String, String, Option<Fix>) = match winner {
            Winner::Skip(rule) => {
                let place: String = self.definition(Some(rule), None);
                let help = format!(
                    "{name} matches here too, but a skip{place} takes more; narrow the `%skip`, so that it leaves that text"
                );
                ("a skip".to_owned(), help, None)
            }
            Winner::Token(winner) => {
                let (other, is_literal) =
                    (self.own_name(winner), words::text_of(cfg, winner).is_some());
                let place: String = self.definition(self.rule_of(winner), Some(winner));
                let (help, fix) = if end < won.end {
                    let directive: String = match () {
                        () if was_possible => format!(
                            "end {other} with a guard, such as `!{}`",
                            quote(&self.window.text[won.end..].chars().take(1).collect::<String>())
                        ),
                        () if is_literal && words::text_of(cfg, wanted).is_some() => {
                            format!("add `%split {text}`")
                        }
                        () => format!("add `%contextual {other}`"),
                    };
                    let part: String = self.quoted(Token::new(wanted, won.start, end));
                    let space = if skips_spaces
                        && (is_literal || !self.window.text[won.range()].contains(' '))
                    {
                        format!("put a space after {part}, or in the grammar ")
                    } else {
                        "in the grammar, ".to_owned()
                    };
                    let fix = insertion(" ").filter(|_| space.starts_with("put"));
                    (
                        format!(
                            "{name} matches here too, but {other}{place} is longer and wins;\n{space}{directive}"
                        ),
                        fix,
                    )
                } else if is_literal {
                    let renamed = format!("{}_", &self.window.text[won.range()]);
                    let fits = self.window.scanner().and_then(|it| it.effect_of(&renamed))
                        == Some(TokenEffect::Emit(wanted));
                    let help = format!(
                        "{text} is a keyword{place}, so it is not read as {name};\nchoose another name, or in the grammar add `%soft {name} {text}`"
                    );
                    (help, insertion("_").filter(|_| fits))
                } else {
                    (
                        format!(
                            "{name} matches here too, but {other}{place} is defined earlier and wins;\nin the grammar, put {name} first or add `%contextual {other}`"
                        ),
                        None,
                    )
                };
                (other, help, fix)
            }
        };
        if won.start != report.span().start {
            report = report.also(won, format!("this is read as {taken}"));
        }
        let plain: Option<String> = fix.as_ref().map(|_| match end < won.end {
            true => {
                format!("put a space after {}", self.quoted(Token::new(wanted, won.start, end)))
            }
            false => format!("{text} is a keyword; choose another name"),
        });
        report.with_advice(help, plain.as_deref()).with_fix(fix)
    }

    fn rule_of(&self, terminal: TerminalId) -> Option<RuleId> {
        match self.plan.cfg.terminals[terminal] {
            Terminal::Rule(rule) => Some(rule),
            _ => None,
        }
    }

    /// A token's own name, even if it is just a literal.
    fn own_name(&self, terminal: TerminalId) -> String {
        self.rule_of(terminal)
            .map_or_else(|| self.name(terminal), |rule| self.plan.cfg.model[rule].spelling.clone())
    }

    /// Such as ` (lua.ebnf:12:1)`: where a rule is defined, or else a terminal is first used.
    fn definition(&self, rule: Option<RuleId>, terminal: Option<TerminalId>) -> String {
        let (cfg, model) = (&self.plan.cfg, &*self.plan.cfg.model);
        let span: Option<Span> = match rule {
            Some(rule) => Some(model[rule].span).filter(|_| model[rule].origin != Origin::BuiltIn),
            None => {
                let mut exprs = model
                    .ids()
                    .filter(|&it| !model.is_token(it))
                    .map(|it| &model[it])
                    .flat_map(Rule::exprs);
                exprs
                    .find(|it| {
                        cfg.terminals
                            .of(model, it)
                            .zip(terminal)
                            .is_some_and(|(set, it)| set.contains(it))
                    })
                    .map(|it| it.span)
            }
        };
        span.and_then(|it| model.files.place(it)).map_or(String::new(), |it| format!(" ({it})"))
    }
}
