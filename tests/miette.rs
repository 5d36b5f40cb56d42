//! The library's errors, as miette draws them in a user's program.

use miette::{GraphicalReportHandler, GraphicalTheme, Report};
use pretty_assertions::assert_eq;
use tailfold_core::Grammar;

fn drawn(report: Report) -> String {
    let mut drawn = String::new();
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::unicode_nocolor());
    handler.render_report(&mut drawn, report.as_ref()).unwrap();
    drawn
}

#[test]
fn one_mistake_is_drawn_once() {
    let error = Grammar::new("E → E - num | num").unwrap().parse("8 - - 2").unwrap_err();
    let wanted = "  × 1:5: expected num, found '-'

Error: unexpected-token

  × at 1:5
   ╭────
 1 │ 8 - - 2
   ·     ┬
   ·     ╰── expected num
   ╰────
  help: delete '-'
";
    assert_eq!(drawn(Report::new(error).with_source_code("8 - - 2")), wanted);
}

#[test]
fn several_mistakes_are_listed_and_then_drawn_at_their_places() {
    let error = Grammar::new("expr = term '-' exrp | trem ;\nterm = 'x' ;").unwrap_err();
    let drawn = drawn(Report::new(error));
    for (name, column, meant) in [("exrp", 17, "expr"), ("trem", 24, "term")] {
        for part in [
            format!("the rule {name} is not defined"),
            format!("× at grammar:1:{column}"),
            format!("╭─[grammar:1:{column}]"),
            format!("did you mean {meant}?"),
        ] {
            assert_eq!(drawn.matches(&part).count(), 1, "{part}\n{drawn}");
        }
    }
}
