//! The passes that leave in a grammar only what a notation can say, and note what is lost.

mod antlr;
mod counts;
mod lazy;
mod literals;
mod marks;
mod patterns;
mod sets;
mod stream;
mod tokens;

pub use marks::{drop_fields, drop_precedence, note_lost_marks};

use super::pass;
use super::work::{Limited, Workpiece};
use crate::Notation;

/// Takes out what no output can say, and what would get in the way of a change of form.
pub fn prepare(work: &mut Workpiece) -> Limited {
    stream::remove(work);
    marks::note_undefined(work);
    tokens::note_unused(work);
    antlr::spell_wildcards(work)?;
    antlr::remove_ends(work);
    antlr::remove_commands(work);
    antlr::spell_aliases(work);
    marks::plain_precedence(work);
    tokens::settle_scan(work);
    Ok(())
}

pub fn fit(work: &mut Workpiece, target: Notation) -> Limited {
    if target != Notation::Ebnf {
        drop_fields(work);
    }
    if !has_directives(target) {
        marks::drop_all(work);
        patterns::unwrap_regexes(work);
    }
    match target {
        Notation::Abnf => {
            sets::remove_exceptions(work, target);
            lazy::remove_laziness(work, target);
            tokens::spell_skips(work);
            literals::spell(work, target);
            sets::name_classes(work, target);
        }
        Notation::W3c => {
            marks::prose_to_names(work);
            lazy::remove_laziness(work, target);
            literals::spell(work, target);
            counts::write_out(work)?;
            sets::name_classes(work, target);
            work.kept().into_iter().for_each(|rule| pass::tidy(work, rule));
        }
        Notation::Bnf => {
            marks::prose_to_names(work);
            sets::remove_exceptions(work, target);
            literals::spell(work, target);
            patterns::make_regexes(work, target);
            lazy::remove_laziness(work, target);
            pass::expand(work, &work.kept())?;
            sets::name_classes(work, target);
        }
        _ => {
            literals::spell(work, target);
            patterns::make_regexes(work, target);
            lazy::remove_laziness(work, target);
            counts::write_out(work)?;
        }
    }
    Ok(())
}

/// Whether the notation is one of tailfold's own, with directives, labels and regexes.
pub fn has_directives(notation: Notation) -> bool {
    matches!(notation, Notation::Ebnf | Notation::Bnf)
}
