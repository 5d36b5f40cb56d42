//! Turns groups, options and loops into helper rules: `A → x y*` into `A → x H`, `H → y H | ε`.

use crate::Span;
use crate::grammar::{Alternative, Expr, ExprKind, Repeat, RuleId, Turn};
use crate::rewrite::expr::{unlabelled, use_of};
use crate::rewrite::work::{Limited, Workpiece};

/// Leaves only rules and terminals in the alternatives of `rules`.
pub fn expand(work: &mut Workpiece, rules: &[RuleId]) -> Limited {
    rules.iter().try_for_each(|&rule| expand_rule(work, rule, &|_| true))
}

/// Expands only the items that hide left recursion, as in `A → (A x)? y`.
pub fn expand_left_corners(work: &mut Workpiece) -> Limited {
    let cfg = work.analysed(work.model.scan);
    for &rule in cfg.facts.groups.iter().flatten() {
        let hides_recursion = |item: &Expr| {
            let mut found: bool = false;
            cfg.visit_corners(item, &mut |corner| {
                let group = corner.as_rule().map(|corner| cfg.facts.group(corner));
                found |= group == Some(cfg.facts.group(rule));
            });
            found
        };
        expand_rule(work, rule, &hides_recursion)?;
    }
    Ok(())
}

fn expand_rule(work: &mut Workpiece, rule: RuleId, wanted: &dyn Fn(&Expr) -> bool) -> Limited {
    let written: Vec<Alternative> = work.take(rule);
    let mut expander: Expander<'_> = Expander { work, rule, wanted };
    let mut expanded: Vec<Alternative> = Vec::new();
    for alternative in written {
        let bodies: Vec<Expr> = expander.options(&alternative.body)?;
        let plain: Alternative = Alternative { body: Expr::empty(Span::default()), ..alternative };
        expanded.extend(bodies.into_iter().map(|body| Alternative { body, ..plain.clone() }));
    }
    work.rule(rule).alternatives = expanded;
    Ok(())
}

struct Expander<'a> {
    work: &'a mut Workpiece,
    rule: RuleId,
    wanted: &'a dyn Fn(&Expr) -> bool,
}

impl Expander<'_> {
    /// Plain alternatives that together match what `expr` does.
    fn options(&mut self, expr: &Expr) -> Limited<Vec<Expr>> {
        let mut options: Vec<Expr> = Vec::new();
        match &expr.kind {
            ExprKind::Choice(inner) => {
                for option in inner {
                    options.extend(self.options(option)?);
                }
            }
            ExprKind::Repeat(item, Repeat { min: 0, max: Some(1), .. }) if (self.wanted)(expr) => {
                options = self.options(item)?;
                options.push(Expr::empty(expr.span));
            }
            _ => options.push(self.sequence(expr)?),
        }
        Ok(options)
    }

    fn sequence(&mut self, expr: &Expr) -> Limited<Expr> {
        let items = expr.items().iter().map(|item| self.item(item));
        Ok(Expr::sequence(items.collect::<Limited<Vec<Expr>>>()?, expr.span))
    }

    fn item(&mut self, item: &Expr) -> Limited<Expr> {
        match &item.kind {
            ExprKind::Choice(_) if (self.wanted)(item) => self.helper("group", item),
            ExprKind::Repeat(inner, repeat) if (self.wanted)(item) => {
                self.repetition(item, inner, *repeat)
            }
            _ => Ok(item.clone()),
        }
    }

    fn helper(&mut self, suffix: &str, expr: &Expr) -> Limited<Expr> {
        let helper: RuleId = self.work.helper(self.rule, suffix);
        self.work.rule(helper).alternatives = unlabelled(self.options(expr)?);
        Ok(use_of(helper, expr.span))
    }

    fn repetition(&mut self, whole: &Expr, item: &Expr, repeat: Repeat) -> Limited<Expr> {
        let span: Span = whole.span;
        let turns: Vec<Expr> = match (repeat.min, repeat.max) {
            (0, Some(0)) => return Ok(Expr::empty(span)),
            (0, Some(1)) => return self.helper("opt", whole),
            (0, None) => self.options(item)?,
            // Each turn is written out again, so it had better be one alternative.
            _ => vec![self.sequence(item)?],
        };
        let mut rest: Expr = Expr::empty(span);
        for turn in repeat.turns().take_while(|&turn| turn != Turn::Required) {
            let is_loop: bool = turn == Turn::Loop;
            let helper: RuleId = self.work.helper(self.rule, if is_loop { "tail" } else { "opt" });
            let next: Expr = if is_loop { use_of(helper, span) } else { rest };
            let bodies =
                turns.iter().map(|turn| self.work.join(&[turn.items(), next.items()], span));
            let mut bodies: Vec<Expr> = bodies.collect::<Limited<_>>()?;
            bodies.push(Expr::empty(span));
            self.work.rule(helper).alternatives = unlabelled(bodies);
            rest = use_of(helper, span);
        }
        let mut parts: Vec<&[Expr]> = vec![turns[0].items(); repeat.min as usize];
        parts.push(rest.items());
        self.work.join(&parts, span)
    }
}
