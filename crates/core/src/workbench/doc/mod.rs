//! A grammar as one HTML page.

mod diagram;
mod loops;
mod page;

use crate::Draft;
use crate::grammar::{Model, RuleId};

impl Draft {
    /// One self-contained HTML page. Each rule has a railroad diagram, links to the rules that it
    /// uses and that use it, its sets and an example.
    ///
    /// ```
    /// use tailfold_core::{Loader, Source};
    ///
    /// let draft = Loader::new(Source::new("sum.bnf", "E -> E + id | id")).read()?;
    /// assert!(draft.to_html().contains("<section id=\"rule-E\">"));
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    pub fn to_html(&self) -> String {
        page::Page::new(self).to_string()
    }
}

/// The `id` of a rule's section. It needs no escaping, and differs for different names.
fn anchor(model: &Model, rule: RuleId) -> String {
    let safe = model[rule].name.chars().map(|c| match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '-' | '_' => c.to_string(),
        _ => format!(".{:x}.", c as u32),
    });
    format!("rule-{}", safe.collect::<String>())
}

/// At most `most` characters of a text, on one line.
fn clipped(text: &str, most: usize) -> String {
    let is_long: bool = text.chars().nth(most).is_some();
    let kept = text.chars().take(if is_long { most - 1 } else { most });
    kept.map(|c| if c.is_control() { ' ' } else { c }).chain(is_long.then_some('…')).collect()
}
