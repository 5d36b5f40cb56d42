//! A shortest text of one rule.

use super::study::{Study, filled};
use crate::Draft;
use crate::cfg::Symbol;
use crate::grammar::{Model, RuleId};

impl Draft {
    /// A shortest text that the rule `name` matches, if there is such a rule and such a text.
    ///
    /// ```
    /// use tailfold_core::{Loader, Source};
    ///
    /// let draft = Loader::new(Source::new("g", "s = call ; call = id '(' { s } ')' ;")).read()?;
    /// assert_eq!(draft.example("call").unwrap(), "a ( )");
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    pub fn example(&self, name: &str) -> Option<String> {
        let mut model: Model = filled(&self.model);
        let rule: RuleId = model.ids().find(|&id| model[id].name == name)?;
        let is_token: bool = model.is_token(rule);
        model.start = if is_token { model.start } else { rule };
        let Study { cfg, shortest, speller, .. } = Study::new(self, model);
        if is_token {
            return speller.shortest_lexeme(rule);
        }
        Some(speller.plain(&shortest.sentence(&cfg, &[Symbol::Nonterminal(rule.into())])?).text)
    }
}
