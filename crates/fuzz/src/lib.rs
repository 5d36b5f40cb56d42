//! What the fuzz targets share.

#[allow(dead_code, unused_imports, reason = "the command line uses the rest")]
#[path = "../../cli/src/report/mod.rs"]
mod report;

use report::{Report, Text};
use tailfold_core::{Diagnostic, Limits, Loader, Source};

/// A loader with limits so low that a slow case is a fault.
pub fn loader(grammar: &str) -> Loader<'static> {
    named("grammar", grammar)
}

/// The same for a file whose name may say what kind of document it is.
pub fn named(name: &str, grammar: &str) -> Loader<'static> {
    let mut limits: Limits = Limits::default();
    (limits.max_states, limits.max_work, limits.max_grammar_size) = (5_000, Some(500_000), 50_000);
    let source: Source = Source::new(name, grammar);
    Loader::new(source.clone()).limits(limits).imports(move |_| Some(source.clone()))
}

/// Renders each diagnostic as the command line would.
pub fn render(diagnostics: &[Diagnostic], input: &str) {
    for found in diagnostics {
        let text: &str = found.file().map_or(input, Source::text);
        assert!(
            found.labels().iter().all(|label| text.get(label.span.range()).is_some()),
            "{found:?}"
        );
        assert!(found.fix().is_none_or(|fix| text.get(fix.span.range()).is_some()), "{found:?}");
        assert!(
            Report::of_parse(found, Text::new("input", input)).to_string().contains(found.code())
        );
    }
}
