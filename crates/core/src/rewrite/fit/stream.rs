//! Guards, delimited tokens and the directives on the stream of tokens, which no output keeps.

use crate::Span;
use crate::grammar::{Expr, Rule};
use crate::rewrite::loss::Loss;
use crate::rewrite::work::Workpiece;
use crate::sort::Sort;

pub fn remove(work: &mut Workpiece) {
    let mut directives = std::mem::take(&mut work.model.stream);
    directives.sort_on(|directive| directive.kind.name());
    for alike in directives.chunk_by(|one, other| one.kind == other.kind) {
        work.note(Loss::Directive(alike[0].kind.name()), alike.iter().map(|it| it.span));
    }
    let alternatives = work.model.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
    let openers: Vec<Span> =
        alternatives.filter_map(|it| it.closer.take().map(|_| it.body.span)).collect();
    work.note(Loss::Directive("the end of a delimited token"), openers);
    let guards = work.model.rules.iter().flat_map(Rule::exprs).filter(|it| it.as_guard().is_some());
    let guards: Vec<Span> = guards.map(|guard| guard.span).collect();
    if !guards.is_empty() {
        work.replace_all(|_, _, expr| expr.as_guard().map(|_| Expr::empty(expr.span)));
        work.note(Loss::Directive("guards"), guards);
    }
}
