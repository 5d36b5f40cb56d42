use miette::{GraphicalTheme, LabeledSpan, MietteDiagnostic};
use pretty_assertions::assert_eq;
use tailfold_core::Position;

use super::{Landmark, Report, Text};

/// The report on `text`, with the first of `spans` as its main label.
fn drawn(text: &str, spans: &[(usize, usize)]) -> String {
    drawn_in(Text::new("a.txt", text), spans)
}

fn drawn_in(source: Text<'_>, spans: &[(usize, usize)]) -> String {
    let text = source.text;
    let labels = spans.iter().enumerate().map(|(index, &(start, end))| match index {
        0 => LabeledSpan::new_primary_with_span(Some("here".to_owned()), start..end),
        _ => LabeledSpan::at(start..end, "there"),
    });
    let problem = MietteDiagnostic::new("wrong").with_code("code").with_labels(labels);
    let mut drawn = String::new();
    let offset = (0..=text.len() / 2).rfind(|&at| text.is_char_boundary(at)).unwrap();
    let known = Landmark { offset, position: Position::of(text, offset) };
    let report = Report::near(known, &problem, usize::MAX, source);
    report.draw(&mut drawn, GraphicalTheme::unicode_nocolor()).unwrap();
    drawn
}

#[test]
fn points_into_an_empty_file() {
    let wanted = "\
error[code]: wrong
   ╭─[a.txt:1:1]
 1 │
   · ▲
   · ╰── here
   ╰────
";
    assert_eq!(drawn("", &[(0, 0)]), wanted);
}

#[test]
fn lines_up_under_tabs_and_wide_combining_and_control_characters() {
    let text = "one\r\n\t日本 e\u{301}\x1b[0m!\r\n";
    let at = text.find('!').unwrap();
    let wanted = "\
error[code]: wrong
   ╭─[a.txt:2:11]
 1 │ one
 2 │     日本 e\u{301}\\u{1b}[0m!
   ·                    ┬
   ·                    ╰── here
   ╰────
";
    assert_eq!(drawn(text, &[(at, at + 1)]), wanted);
}

#[test]
fn shows_far_labels_apart_and_the_main_one_first() {
    let text = format!("(\n{}]", "\n".repeat(998));
    let wanted = "\
error[code]: wrong
      ╭─[a.txt:1000:1]
 1000 │ ]
      · ┬
      · ╰── here
      ╰────
   ╭─[a.txt:1:1]
 1 │ (
   · ┬
   · ╰── there
   ╰────
";
    assert_eq!(drawn(&text, &[(1000, 1001), (0, 1)]), wanted);
}

#[test]
fn cuts_a_huge_line_and_keeps_the_true_column() {
    let text = format!("({}!{}", "é".repeat(100_000), "z".repeat(100_000));
    for spans in [[(200_001, 200_002), (0, 1)], [(200_001, 300_000), (3, 100_001)]] {
        let drawn = drawn(&text, &spans);
        assert!(drawn.contains("[a.txt:1:100002]") && drawn.contains("éé!zz"), "{drawn}");
        assert!(drawn.len() < 2000, "{drawn}");
    }
}

#[test]
fn marks_either_byte_of_a_line_end() {
    let source = Text { is_of_bytes: true, ..Text::new("a.txt", "é\\\r\nb") };
    for (at, indent) in [(3, 6), (4, 10)] {
        let wanted = format!(" 1 │ \\xE9\\\\\\x0D\\x0A\n   · {:indent$}──┬─\n", "");
        let drawn = drawn_in(source, &[(at, at + 1)]);
        assert!(drawn.contains(&wanted), "{drawn}");
    }
}

#[test]
fn any_labels_on_any_text_are_drawn() {
    let pieces = ["a", " ", "\n", "\r", "\r\n", "\t", "\0", "日", "\u{301}", "\u{202e}", "\x1b["];
    let long = "long ".repeat(40);
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let text: String = (0..random.usize(..30))
            .map(|_| pieces.get(random.usize(..=pieces.len())).copied().unwrap_or(&long))
            .collect();
        let spans: Vec<(usize, usize)> = (0..random.usize(1..4))
            .map(|_| (random.usize(..text.len() + 3), random.usize(..40)))
            .map(|(start, length)| (start, start + length))
            .collect();
        let source = Text { is_of_bytes: random.bool(), ..Text::new("a.txt", &text) };
        let drawn = drawn_in(source, &spans);
        let context = format!("{text:?} {spans:?}\n{drawn}");
        assert_eq!(drawn.matches("here").count(), spans.len(), "{context}");
        assert!(!drawn.contains(|c: char| c.is_control() && c != '\n'), "{context}");
        if text.is_char_boundary(spans[0].0) {
            let Position { line, column } = Position::of(&text, spans[0].0);
            let heading = drawn.lines().nth(1).unwrap();
            assert!(heading.ends_with(&format!("[a.txt:{line}:{column}]")), "{context}");
        }
    }
}
